import numpy as np
import pytest
from support.enumeration import optimum
from support.matrices import EXAMPLE, EXAMPLE_OPTIMA, random_limits, random_weights

from mssm_mp.core.budget import Budget
from mssm_mp.core.limits import SizeLimits
from mssm_mp.engine import Search, cell_prices


def cases(rng, count, rows, columns):
    for _ in range(count):
        weights = random_weights(rng, rows, columns)
        limits = random_limits(rng, weights.shape) if rng.random() < 0.5 else {}
        yield weights, limits, Search(limits=SizeLimits.of(**limits))


def test_the_bound_on_one_submatrix_holds_for_the_prices(instruction_set, rng):
    for weights, limits, search in cases(rng, 150, 40, 9):
        priced = cell_prices(weights, int(rng.integers(1, 6)), search)
        assert np.isfinite(priced.prices).all()
        assert priced.prices.min() >= 0
        assert optimum(weights - priced.prices, **limits) <= priced.single


def test_the_bound_is_never_under_the_optimum(rng):
    for weights, limits, search in cases(rng, 100, 5, 3):
        k = int(rng.integers(2, 4))
        best = optimum(weights, k, **limits)
        bound = cell_prices(weights, k, search, incumbent=best).bound
        assert best * (1 - 1e-12) <= bound <= weights.clip(min=0).sum() * (1 + 1e-12)


def test_tiny_and_huge_cells_in_one_matrix(rng):
    for _ in range(100):
        weights = rng.normal(-0.2, 1, (20, 8)) * 10.0 ** rng.choice([-60, -20, -7, 0, 7, 20], (20, 8))
        priced = cell_prices(weights, int(rng.integers(1, 4)), Search())
        assert optimum(weights - priced.prices) <= priced.single


@pytest.mark.parametrize(("k", "ratio"), [(1, 1.001), (2, 1.05)])
def test_the_bound_is_close_on_the_example(k, ratio):
    best = EXAMPLE_OPTIMA["disjoint"][k]
    assert best <= cell_prices(EXAMPLE, k, Search(), incumbent=best).bound <= ratio * best


@pytest.mark.parametrize(
    "limits", [{"max_rows": 8}, {"min_rows": 55}, {"max_columns": 2}, {"min_columns": 11}]
)
def test_size_limits_lower_the_bound(limits, rng):
    weights = rng.normal(0.1, 1, (60, 12))
    best = optimum(weights, **limits)
    limited = cell_prices(weights, 1, Search(limits=SizeLimits.of(**limits)), incumbent=best)
    assert best <= limited.bound < 0.98 * cell_prices(weights, 1, Search()).bound


def test_with_no_time_each_positive_cell_is_its_own_price(rng):
    weights = rng.normal(0, 1, (7, 30))
    priced = cell_prices(weights, 3, Search(Budget(0)))
    assert (priced.prices == weights.clip(min=0)).all()
    assert (priced.single, priced.steps) == (0, 0)
