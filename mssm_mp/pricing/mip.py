"""Pricing by the big-M model, on any back end."""

import numpy as np

from mssm_mp.backends.search import best_blocks
from mssm_mp.core.contracts.oracle import PricingAnswer, PricingRequest
from mssm_mp.core.problem import Problem
from mssm_mp.core.submatrix import Block
from mssm_mp.models.spec import ModelSpec
from mssm_mp.pricing.oracles import budget_of


def mip(request: PricingRequest) -> PricingAnswer:
    # The model is far stronger with the long side as its rows.
    wide = request.weights.shape[1] > request.weights.shape[0]
    weights, limits = (
        (request.weights.T, request.limits.transposed()) if wide else (request.weights, request.limits)
    )
    spec = ModelSpec("big_m", Problem(np.ascontiguousarray(weights), limits=limits), tighten=True)
    options = {"threads": request.threads, "seed": request.seed, "gap": 1e-9}
    blocks, bound = best_blocks(spec, request.backend, budget_of(request), **options)
    return PricingAnswer([Block(block.columns, block.rows) if wide else block for block in blocks], bound)
