"""The oracles that run on the native engine."""

from mssm_mp import engine
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.oracle import PricingAnswer, PricingRequest
from mssm_mp.engine.single import SingleMethod


def cpgc(request: PricingRequest) -> PricingAnswer:
    """Solve the pricing problem with CPGC, and return the best few submatrices that it met."""
    return _best_few("cpgc", request)


def exact(request: PricingRequest) -> PricingAnswer:
    """Solve the pricing problem with the engine's branch and bound."""
    return _best_few("exact", request)


def local_search(request: PricingRequest) -> PricingAnswer:
    """Find good submatrices quickly, with no bound."""
    climbs = 10 + 2 * request.max_columns + min(request.weights.shape) // 2
    return PricingAnswer(_best_few("local_search", request, node_limit=climbs).candidates)


def auto(request: PricingRequest) -> PricingAnswer:
    """Use local search, and the exact search only where that finds nothing or a bound is wanted."""
    if request.wants_bound:
        return exact(request)
    answer = local_search(request)
    return answer if answer.candidates else exact(request)


def greedy(request: PricingRequest) -> PricingAnswer:
    """Run CPGC several times, each time with the cells of the earlier answers forbidden."""
    found = list(
        engine.greedy_searches(
            request.weights, request.max_columns, search_for(request), cutoff=request.cutoff
        )
    )
    return PricingAnswer([block for search in found for block in search.blocks], found[0].bound)


def budget_of(request: PricingRequest) -> Budget:
    return request._budget or Budget(request.time_limit)


def _best_few(method: SingleMethod, request: PricingRequest, node_limit: int | None = None) -> PricingAnswer:
    search = search_for(request, node_limit)
    found = engine.single(method, request.weights, search, cutoff=request.cutoff, keep=request.max_columns)
    return PricingAnswer(found.blocks, found.bound)


def search_for(request: PricingRequest, node_limit: int | None = None) -> engine.Search:
    return engine.Search(
        budget_of(request),
        request.limits,
        threads=request.threads,
        seed=request.seed,
        node_limit=node_limit,
        report=request._report,
    )
