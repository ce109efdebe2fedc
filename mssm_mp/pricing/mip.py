"""Pricing by the big-M model, on any back end."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, hstack

from mssm_mp.backends.search import best_blocks
from mssm_mp.core.contracts.oracle import PricingAnswer, PricingRequest
from mssm_mp.core.inequalities import Inequalities
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.problem import Problem
from mssm_mp.core.submatrix import Block
from mssm_mp.models.spec import ModelSpec
from mssm_mp.models.table import FORMULATIONS, MAX_NONZEROS
from mssm_mp.pricing.relaxation import Relaxation
from mssm_mp.pricing.searches import budget_of


def mip(request: PricingRequest) -> PricingAnswer:
    # The model is far stronger with the long side as its rows, and the relaxation is oriented in that way.
    oriented = Relaxation.of(request)
    problem = Problem(oriented.weights, limits=oriented.limits, constraints=oriented.constraints)
    if request.constraints and request.excluded:
        problem = _without_sets(problem, sorted(request.excluded))
    first_row, first_column = int(oriented.column_prices.any()), int(oriented.row_prices.any())
    if first_row:
        problem = _with_prices(problem, oriented.column_prices)
    # A column of prices would not be a neighbour of the others, so there the prices are left out.
    first_column *= not problem.constraints.contiguous
    if first_column:
        row_prices = np.append(np.zeros(first_row), oriented.row_prices)
        problem = _transposed(_with_prices(_transposed(problem), row_prices))
    spec = ModelSpec("big_m", problem, tighten=True)
    options = {"threads": request.threads, "seed": request.seed, "gap": 1e-9}
    found, bound = best_blocks(spec, request.backend, budget_of(request), **options)
    blocks = [Block(rows[first_row:] - first_row, own[first_column:] - first_column) for rows, own in found]
    turned = request.constraints.transposes(request.weights.shape)
    return PricingAnswer([Block(block.columns, block.rows) if turned else block for block in blocks], bound)


def mip_if_small(request: PricingRequest) -> PricingAnswer:
    small = FORMULATIONS["big_m"].nonzeros(Problem(request.weights)) < MAX_NONZEROS // 10
    return mip(request) if small else PricingAnswer([])


def _without_sets(problem: Problem, sets: list[tuple[int, ...]]) -> Problem:
    """Add a no-good cut for each set: a submatrix lacks one of its columns, or has another."""
    (height, width), count = problem.shape, len(sets)
    signs = np.array([np.where(np.isin(np.arange(width), columns), 1.0, -1.0) for columns in sets])
    sizes, none = np.array([len(columns) for columns in sets]), np.zeros(0)
    parts = csr_array((count, height)), csr_array(signs), csr_array((count, 0))
    cuts = Inequalities("branching", *parts, sizes - 1.0, none, none, none > 0)
    given = problem.constraints.inequalities
    constraints = replace(problem.constraints, inequalities=given.joined(cuts) if given else cuts)
    return replace(problem, constraints=constraints)


def _with_prices(problem: Problem, column_prices: np.ndarray) -> Problem:
    """Put the prices of the columns in a new first row, which is required."""
    limits, constraints, given = problem.limits, problem.constraints, problem.constraints.inequalities
    if given:
        given = replace(given, rows=csr_array(hstack([csr_array((len(given.limits), 1)), given.rows])))
    required = (0, *(1 + row for row in constraints.required_rows))
    return Problem(
        np.vstack([-column_prices, problem.weights]),
        limits=SizeLimits.of(
            limits.min_rows + 1, limits.max_rows + 1, limits.min_columns, limits.max_columns
        ),
        constraints=replace(constraints, required_rows=required, inequalities=given),
    )


def _transposed(problem: Problem) -> Problem:
    weights = np.ascontiguousarray(problem.weights.T)
    return Problem(weights, limits=problem.limits.transposed(), constraints=problem.constraints.transposed())
