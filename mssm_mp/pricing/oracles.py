"""The oracles that run on the native engine."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mssm_mp import engine
from mssm_mp.core.contracts.oracle import PricingAnswer, PricingRequest
from mssm_mp.core.submatrix import Block
from mssm_mp.engine.single import SingleMethod
from mssm_mp.pricing import constrained
from mssm_mp.pricing.searches import search_for


def cpgc(request: PricingRequest) -> PricingAnswer:
    """Solve the pricing problem with CPGC, and return the best few submatrices that it met."""
    return _best_few("cpgc", request)


def exact(request: PricingRequest) -> PricingAnswer:
    """Solve the pricing problem with the engine's branch and bound, also where some sets are excluded."""
    if request.constraints:
        return constrained.exact(request)
    if request.excluded:
        return _ranked(request, request._known or _climb(request))
    return _best_few("exact", request)


def local_search(request: PricingRequest) -> PricingAnswer:
    """Find good submatrices quickly, with no bound."""
    return constrained.heuristic(request) if request.constraints else PricingAnswer(_climb(request))


def auto(request: PricingRequest) -> PricingAnswer:
    """Use local search, and the exact search only where that finds nothing or a bound is wanted."""
    if request.wants_bound:
        return exact(request)
    if request.constraints:
        quick = constrained.heuristic(request)
        return quick if quick.candidates else constrained.exact(request)
    found = _climb(request)
    if any(request.allows(*block) for block in found):
        return PricingAnswer(found)
    return _ranked(request, found) if request.excluded else exact(request)


def greedy(request: PricingRequest) -> PricingAnswer:
    """Run CPGC several times, each time with the cells of the earlier answers forbidden."""
    found = list(
        engine.greedy_searches(
            request.weights, request.max_columns, search_for(request), cutoff=request.cutoff
        )
    )
    return PricingAnswer([block for search in found for block in search.blocks], found[0].bound)


def _climb(request: PricingRequest) -> list[Block]:
    climbs = 10 + 2 * request.max_columns + min(request.weights.shape) // 2
    return _search("local_search", request, node_limit=climbs).blocks


def _best_few(method: SingleMethod, request: PricingRequest) -> PricingAnswer:
    found = _search(method, request)
    return PricingAnswer(found.blocks, found.bound)


def _search(method: SingleMethod, request: PricingRequest, node_limit: int | None = None) -> engine.Found:
    search = replace(search_for(request, node_limit), start=request._known)
    return engine.single(method, request.weights, search, cutoff=request.cutoff, keep=request.max_columns)


def _ranked(request: PricingRequest, known: Sequence[Block]) -> PricingAnswer:
    """List the best few sets of columns. They outnumber the excluded sets, so they bound all others."""
    weights, limits = request.weights, request.limits
    wide = weights.shape[1] > weights.shape[0]

    def turned(blocks: Sequence[Block]) -> list[Block]:
        return [Block(block.columns, block.rows) if wide else block for block in blocks]

    # The ranked search needs the shorter side as its columns. What it reports may be on an excluded set.
    search = replace(
        search_for(request), limits=limits.transposed() if wide else limits, start=turned(known), report=None
    )
    found = engine.single(
        "exact",
        np.ascontiguousarray(weights.T if wide else weights),
        search,
        cutoff=request.cutoff,
        keep=request.max_columns + len(request.excluded),
        ranked=True,
    )
    blocks = [block for block in turned(found.blocks) if request.allows(*block)][: request.max_columns]
    return PricingAnswer(blocks, max(found.bound, request.cutoff, *(b.weight(weights) for b in blocks[:1])))
