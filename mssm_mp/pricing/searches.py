"""What the built-in oracles take from a request."""

from mssm_mp import engine
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.oracle import PricingRequest


def budget_of(request: PricingRequest) -> Budget:
    return request._budget or Budget(request.time_limit)


def search_for(request: PricingRequest, node_limit: int | None = None) -> engine.Search:
    return engine.Search(
        budget_of(request),
        request.limits,
        threads=request.threads,
        seed=request.seed,
        node_limit=node_limit,
        report=request._report,
    )
