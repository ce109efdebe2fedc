"""The checks of notebooks 9 to 12: oracles, constraints, comparisons and discovery."""

from collections.abc import Callable
from itertools import pairwise
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import gmean

from mssm_mp.comparison.profiles import performance_profile
from mssm_mp.comparison.replay import replay
from mssm_mp.core.arrays import Floats
from mssm_mp.core.discovery import Discovery
from mssm_mp.course.exercises.answers import TOLERANCE, array, close, number, require
from mssm_mp.course.exercises.reference import random_matrices, subsets
from mssm_mp.methods.solve import solve
from mssm_mp.pricing import PricingAnswer, PricingRequest


def cheap_bound(oracle: Callable[..., Any]) -> None:
    # The last has a row of zeros, whose interval has no length.
    for matrix in [*random_matrices(10), np.array([[2.0, -1.0], [0.0, 0.0], [-3.0, 1.0]])]:
        bound = _bound(oracle, PricingRequest(matrix))
        require(bound >= solve(matrix).objective - TOLERANCE, "Some submatrix is heavier than your bound.")
    for matrix in random_matrices(3, (40, 30)):
        bound = _bound(oracle, PricingRequest(matrix))
        require(bound < 0.7 * matrix.clip(min=0).sum(), "The bound is true, but much weaker than the chord.")


def good_heuristic(oracle: Callable[..., Any]) -> None:
    requests = [PricingRequest(matrix) for matrix in random_matrices(20, (40, 30), mean=-0.6)]
    score = replay(requests, [oracle], threads=1).iloc[0]
    require(score.false_bounds == 0, "It gave a false bound. A heuristic should give none.")
    require(score.quality >= 0.98, f"Its quality is {score.quality:.3f}.")


def oracle_for_a_tree(oracle: Callable[..., Any]) -> None:
    for matrix in random_matrices(5, (7, 4)):
        values = {
            tuple(np.flatnonzero(columns).tolist()): (matrix @ columns).clip(min=0).sum()
            for columns in subsets(4)[1:]
        }
        ranked = sorted(values, key=values.__getitem__, reverse=True)
        for count in (0, 1, 3):
            request = PricingRequest(matrix, excluded=frozenset(ranked[:count]))
            best, bound = values[ranked[count]], _bound(oracle, request)
            require(bound >= best - TOLERANCE, "A submatrix that is allowed is heavier than your bound.")
            require(close(bound, best), "The bound is true, but no allowed submatrix reaches it.")
            score = replay([request], [oracle], threads=1).iloc[0]
            require(close(score.quality, 1), "The best allowed submatrix is not among the candidates.")


def square(constraints: Callable[..., Any]) -> None:
    sides = [[0, 1, 0], [1, 0, 1], [1, 1, 1]]
    for rows in sides:
        for columns in sides:
            _accepts_only_if(constraints, rows, [0, *columns], sum(rows) == sum(columns))


def implication(constraints: Callable[..., Any]) -> None:
    for columns in subsets(4)[1:]:
        _accepts_only_if(constraints, [1], columns, not columns[0] or columns[1] or columns[2])


def one_run(constraints: Callable[..., Any]) -> None:
    for columns in subsets(5)[1:]:
        _accepts_only_if(constraints, [1], columns, (np.diff(np.flatnonzero(columns)) == 1).all())


def shifted_geometric_mean(mean: Callable[..., Any]) -> None:
    for times, shift in (([2.0, 8.0], 0.0), ([0.001, 0.5, 30.0], 1.0), ([4.0, 4.0, 4.0, 900.0], 10.0)):
        found = number(mean(np.array(times), shift))
        reason = f"That is not the mean of {times} with the shift {shift:g}."
        require(close(found + shift, gmean(np.add(times, shift))), reason)


def misleading_profile(answer: Any) -> None:
    table = pd.DataFrame(answer)
    require(set(table.columns) == {"A", "B", "C"}, "Give the times of A, B and C.")
    require(array(table).size and array(table).min() > 0, "Every time must be above 0.")
    require((table.C < table.B).mean() > 0.5, "C must be faster than B on more than half of the problems.")
    profile = performance_profile(table)
    require((profile.C <= profile.B).all(), "For some factor, the curve of C is above that of B.")


def primal_integral(integral: Callable[..., Any]) -> None:
    best, end = 10.0, 8.0
    for points in ([(1.0, 5.0), (3.0, 10.0)], [(0.5, 2.0), (2.0, 7.5), (6.5, 9.0)], []):
        middles = [(a + b) / 2 for a, b in pairwise(np.linspace(0, end, 17))]
        values = [max((value for time, value in points if time <= now), default=0) for now in middles]
        reason = f"That is not the area for the points {points}, with best = {best:g} and end = {end:g}."
        require(close(number(integral(points, best, end)), end * (1 - fmean(values) / best)), reason)


def p_value(function: Callable[..., Any]) -> None:
    shuffled = np.random.default_rng(0).permutation(np.arange(1.0, 100))
    cases = {
        "beats every shuffle": (500.0, 0.02),
        "is under a few shuffles": (95.5, 0.1),
        "ties with a shuffle": (98.0, 0.06),
        "is under every shuffle": (0.0, 1.0),
    }
    for case, (score, wanted) in cases.items():
        require(close(number(function(score, shuffled)), wanted), f"It fails for a score that {case}.")


def recovery(function: Callable[..., Any]) -> None:
    def jaccard(first: Floats, second: Floats) -> float:
        return float(np.minimum(first, second).sum() / np.maximum(first, second).sum())

    random = np.random.default_rng(0)
    for count in (1, 2, 5):
        true, found = (random.permutation(subsets(8)[1:])[:size] for size in (3, count))
        wanted = fmean([max(jaccard(group, other) for other in found) for group in true])
        as_sets = ([set(np.flatnonzero(group).tolist()) for group in some] for some in (true, found))
        require(close(number(function(*as_sets)), wanted), f"It fails for 3 true groups and {count} found.")


def wine_discovery(found: Any) -> None:
    require(isinstance(found, Discovery), "The answer must be what `mssm_mp.discover` returns.")
    require(found.shape != (178, 13), "The wines are the samples, so they must be the columns.")
    require(found.shape == (13, 178), f"The wine table has 13 measurements of 178 wines, not {found.shape}.")
    require(found.associations, "No annotation was tested. Give the cultivars as annotations.")
    matches = any(test.q_value < 1e-10 and test.level is not None for test in found.associations)
    require(matches, "No submatrix matches a cultivar. Does each wine have its own cultivar's name?")


def _bound(oracle: Callable[..., Any], request: PricingRequest) -> float:
    weights = request.weights.copy()
    answer = oracle(PricingRequest(weights, excluded=request.excluded))
    require(isinstance(answer, PricingAnswer), "An oracle must return a PricingAnswer.")
    require(answer.bound is not None, "The answer has no bound.")
    return number(answer.bound)


def _accepts_only_if(constraints: Callable[..., Any], rows: Any, columns: Any, wanted: Any) -> None:
    """Solve a matrix that is 1 in this submatrix and −1 outside, so that no other submatrix is as heavy."""
    target = np.outer(rows, columns)
    accepted = close(solve(2 * target - 1, constraints=constraints, threads=1).objective, target.sum())
    lines = f"the rows {np.flatnonzero(rows).tolist()} with the columns {np.flatnonzero(columns).tolist()}"
    require(accepted == bool(wanted), f"It {'accepts' if accepted else 'forbids'} {lines}.")
