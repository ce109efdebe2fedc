import os
import signal

import numpy as np
import pytest
from support.enumeration import check, optimum, subsets
from support.matrices import random_limits

from mssm_mp import solve
from mssm_mp.colgen.oriented import OrientedProblem
from mssm_mp.core.problem import Problem
from mssm_mp.pricing import PricingAnswer


@pytest.fixture(scope="module")
def fractional():
    """Small cases whose LP lies above the optimum, with and without size limits."""
    rng = np.random.default_rng(7)
    cases = []
    while len(cases) < 12:
        limited = len(cases) >= 8
        weights, k = rng.normal(0.2, 1, (6, 4) if limited else (14, 5)), int(rng.integers(2, 4))
        weights = weights.T if len(cases) % 3 == 0 else weights
        limits = random_limits(rng, weights.shape) if limited else {}
        root = solve(weights, k, method="colgen", master="column-set", start="local-search", **limits)
        if root.gap > 1e-3 and root.bound > 1.001 * (best := optimum(weights, k, **limits)):
            cases.append((weights, k, limits, best))
    return cases


def by_enumeration(request):
    weights = request.weights
    sums = weights @ subsets(weights.shape[1]).T
    best = int(sums.clip(min=0).sum(axis=0).argmax())
    columns = np.flatnonzero(subsets(weights.shape[1])[best])
    return PricingAnswer([(np.flatnonzero(sums[:, best] > 0), columns)], sums[:, best].clip(min=0).sum())


def best_column(request):
    w = request.weights
    j = int(w.clip(min=0).sum(axis=0).argmax())
    return PricingAnswer([((w[:, j] > 0).nonzero()[0], [j])], bound=None)


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"stabilisation": "smoothing", "pricing": "cpgc"},
        {"master": "column-set"},
        {"master": "column-set", "backend": "gurobi", "stabilisation": "interior-point"},
        {"master": "submatrix"},
        {"pricing": by_enumeration},
        {"pricing": best_column},
    ],
    ids=lambda parts: "-".join(getattr(part, "__name__", part) for part in parts.values()),
)
def test_branching_closes_fractional_roots(parts, fractional, monkeypatch):
    # With no primal heuristic, a bound that cut off the optimum would lose it.
    monkeypatch.setattr("mssm_mp.methods.generation.improve", lambda *_, **__: None)
    nodes = []
    for weights, k, limits, best in fractional:
        result = solve(weights, k, method="branch-and-price", start="none", **parts, **limits)
        check(result, weights, k, **limits)
        assert (result.status, result.objective) == ("optimal", pytest.approx(best))
        assert result.stats["branched"]
        assert min(point.bound for point in result.trace) >= best * (1 - 1e-9)
        nodes.append(result.stats["nodes"])
    assert sum(count > 1 for count in nodes) >= 6


def test_cuts_remove_the_halved_rows_of_a_triangle():
    # Each pair of columns has a row of its own, and the LP gives half of the last row to each.
    weights = np.array([[5, 5, -20], [-20, 5, 5], [5, -20, 5], [1, 1, 1]], dtype=float)
    result = solve(weights, 3, method="branch-and-price", min_columns=2, max_columns=2)
    assert (result.status, result.objective) == ("optimal", 32)
    assert (result.stats["root_bound"], result.stats["nodes"]) == (pytest.approx(33, abs=0.3), 1)
    assert result.stats["cuts"] > 0


@pytest.mark.parametrize("stop", ["callback", "ctrl-c"])
def test_a_stop_at_any_iteration_leaves_an_answer_and_a_true_bound(stop, fractional):
    weights, k, _, best = max(fractional[:8], key=lambda case: case[1])
    options = {"method": "branch-and-price", "start": "none"}
    for last in range(1, min(solve(weights, k, **options).stats["iterations"], 15)):

        def watch(iteration, last=last):
            if iteration.number == last and stop == "ctrl-c":
                os.kill(os.getpid(), signal.SIGINT)
            return iteration.number == last

        result = solve(weights, k, callback=watch, **options)
        check(result, weights, k)
        assert result.stats["iterations"] == last
        assert result.objective <= best * (1 + 1e-9) <= result.bound * (1 + 2e-9)
        assert result.status in ("optimal", "interrupted" if stop == "ctrl-c" else "finished")


def test_an_oracle_with_no_bound_proves_nothing_in_colgen(fractional):
    for weights, k, limits, _ in fractional:
        result = solve(weights, k, method="colgen", pricing=best_column, start="none", **limits)
        check(result, weights, k, **limits)
        assert (result.status, result.bound) == ("finished", pytest.approx(weights.clip(min=0).sum()))


def test_any_prices_within_the_caps_bound_a_cover(rng):
    for _ in range(150):
        weights, k, penalty = rng.normal(0, 1, (4, 3)), int(rng.integers(2, 4)), rng.choice([0, 0.3, 3])
        oriented = OrientedProblem.of(Problem(weights, "cover", k, overlap_penalty=penalty))
        prices = oriented.caps * rng.choice([0, 0.5, 1, 1], weights.shape)
        bound = prices.sum() + k * optimum(oriented.weights - prices)
        assert bound >= optimum(weights, k, "cover", penalty) - 1e-12
