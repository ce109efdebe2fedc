import pytest
from support.enumeration import optimum
from support.matrices import random_limits, random_weights

from mssm_mp import engine
from mssm_mp.core.budget import Budget
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.options import Options
from mssm_mp.core.problem import Problem
from mssm_mp.core.run import Run
from mssm_mp.methods.cell_prices import bound_by_cell_prices
from mssm_mp.methods.local_search import improve


def started(weights, k, **limits):
    run = Run(Problem(weights, "disjoint", k, SizeLimits.of(**limits)), Options(), Budget())
    improve(run, run.budget, effort=0.01)
    return run


def test_the_bound_and_its_trace_are_never_under_the_optimum(rng):
    for _ in range(80):
        weights, k = random_weights(rng, 5, 3), int(rng.integers(2, 4))
        limits = random_limits(rng, weights.shape) if rng.random() < 0.5 else {}
        run = started(weights, k, **limits)
        priced = bound_by_cell_prices(run, run.budget)
        best = optimum(weights, k, **limits)
        assert min(priced.bound, *(point.bound for point in run.trace())) >= best * (1 - 1e-9)


def test_the_tree_lowers_the_bound_to_all_that_the_prices_can_prove(rng):
    weights = rng.normal(-0.3, 1, (80, 13))
    run = started(weights, 3)
    at_root = engine.cell_prices(weights, 3, engine.Search(), run.objective).bound
    priced = bound_by_cell_prices(run, run.budget)
    assert priced.single == pytest.approx(optimum(weights - priced.prices), rel=1e-5)
    assert run.objective < run.bound == priced.bound < 0.99 * at_root
