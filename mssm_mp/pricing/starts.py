"""The first columns of a master."""

from mssm_mp import engine
from mssm_mp.core.contracts.oracle import PricingAnswer, PricingRequest
from mssm_mp.core.problem import Problem
from mssm_mp.pricing import oracles

# The search ends when this many hill climbs in a row, times K and the shorter side, find nothing better.
_CLIMBS = 100


def local_search(request: PricingRequest) -> PricingAnswer:
    k = request.max_columns
    if k == 1:
        return oracles.local_search(request)
    search = oracles.search_for(request, node_limit=_CLIMBS * k * min(request.weights.shape))
    return PricingAnswer(
        engine.multi("iterated_local_search", Problem(request.weights, "disjoint", k), search).blocks
    )


def none(request: PricingRequest) -> PricingAnswer:
    return PricingAnswer([])
