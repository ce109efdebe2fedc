"""The checks of notebooks 1 to 4: the problem, its compact models, and branch and bound."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.optimize import linprog

from mssm_mp import models
from mssm_mp.core.arrays import Floats
from mssm_mp.course.exercises import reference
from mssm_mp.course.exercises.answers import TOLERANCE, close, number, parts, require, small_matrix
from mssm_mp.course.exercises.reference import best_weight, model_value, random_matrices, subsets
from mssm_mp.methods.solve import solve


def alternation(alternate: Callable[..., Any]) -> None:
    for matrix in random_matrices(10, (9, 7)):
        for start in range(matrix.shape[1]):
            rows, columns = map(list, parts(alternate(matrix, [start]), "(rows, columns)"))
            weight = matrix[np.ix_(rows, columns)].sum()
            after_one_step = matrix[:, start].clip(min=0).sum()
            require(weight >= after_one_step - TOLERANCE, "The answer is lighter than the first step's.")
            for side, sums in (
                ("rows", matrix[:, columns].sum(axis=1)),
                ("columns", matrix[rows].sum(axis=0)),
            ):
                require(close(weight, sums.clip(min=0).sum()), f"It stopped while other {side} were better.")


def answers_that_do_not_nest(answer: Any) -> None:
    cells, low, high = parts(answer, "(matrix, low, high)")
    matrix = small_matrix(cells)
    require(number(low) < number(high), "The first threshold must be the lower one.")
    before, after = (_optimal_submatrices(matrix - number(threshold)) for threshold in (low, high))
    require(len(before) == len(after) == 1, "Two submatrices tie for the optimum. Change a cell a little.")
    require(
        (after > before).any(), "Every cell that the higher threshold chooses, the lower one chooses too."
    )


def few_rows(best: Callable[..., Any]) -> None:
    for matrix in random_matrices(5, (6, 4), mean=-0.3):
        for most in (1, 2, 5):
            found, optimum = number(best(matrix, most)), solve(matrix, max_rows=most).objective
            side = "high" if found > optimum else "low"
            require(close(found, optimum), f"The weight is too {side} for a matrix with most = {most}.")


def matrix_with_a_gap(answer: Any) -> None:
    matrix = small_matrix(answer)
    require(max(matrix.shape) <= 3, "The matrix may have at most 3 rows and 3 columns.")
    bound = _relaxation(models.boolean(matrix))
    require(bound > best_weight(matrix) + TOLERANCE, "On this matrix, the LP bound equals the optimum.")


def lean_model(lean: Callable[..., Any]) -> None:
    import pyomo.environ as pyo

    for matrix in random_matrices(2, (8, 7)):
        model = lean(matrix, pyo.UnitInterval)
        require(close(model_value(model), _relaxation(models.boolean(matrix))), "The LP bound has changed.")
        kept = len(list(model.component_data_objects(pyo.Constraint, active=True)))
        require(kept <= matrix.size + (matrix > 0).sum(), "The bound is right, but more constraints can go.")
    matrix = random_matrices(1)[0]
    require(close(model_value(lean(matrix, pyo.Binary)), best_weight(matrix)), "The optimum has changed.")


def valid_inequality(tightened: Callable[..., Any]) -> None:
    import pyomo.environ as pyo

    for matrix in random_matrices(3):
        found = model_value(tightened(matrix, pyo.Binary))
        require(close(found, best_weight(matrix)), "The optimum has changed, so the inequality is not valid.")
    for matrix in random_matrices(3, (14, 10), mean=-0.5):
        wanted = _relaxation(models.big_m(matrix, tighten=True))
        found = model_value(tightened(matrix, pyo.UnitInterval))
        require(found <= wanted + TOLERANCE, "The optimum is right, but the LP bound can be lower.")


def trap_for_greedy(answer: Any) -> None:
    matrix = small_matrix(answer)
    optimum = reference.best_disjoint_pair(matrix, reference.submatrices(matrix.shape))
    require(optimum > 0, "The matrix needs a positive cell.")
    share = solve(matrix, k=2, method="greedy").objective / optimum
    require(share < 0.6, f"On this matrix, greedy reaches {share:.0%} of the optimum.")


def heavy_cover(answer: Any) -> None:
    matrix = small_matrix(answer)
    single, cover = best_weight(matrix), solve(matrix, k=2, problem="cover").objective
    reason = f"The best cover weighs {cover:g}, which is not more than 2 × {single:g}."
    require(cover > 2 * single + TOLERANCE, reason)


def exclusive_rows(own_rows: Callable[..., Any]) -> None:
    for matrix in random_matrices(4, (4, 3), mean=0.2):
        found, optimum = model_value(own_rows(matrix, 2)), solve(matrix, k=2, exclusive="rows").objective
        require(found <= optimum + TOLERANCE, "The model still lets two submatrices share a row.")
        require(close(found, optimum), "The model forbids some answers in which no row is shared.")


def bound_with_few_columns(bound: Callable[..., Any]) -> None:
    for matrix in random_matrices(5, (8, 6)):
        sums, free = matrix[:, 0], matrix[:, 1:]
        for most in (0, 1, 2, 5):
            choices = subsets(5)[subsets(5).sum(axis=1) <= most]
            values = (sums + choices @ free.T).clip(min=0)
            found = number(bound(sums, free, most))
            reason = f"With q = {most}, some answer is heavier than your bound."
            require(found >= values.sum(axis=1).max() - TOLERANCE, reason)
            reason = f"With q = {most}, the bound is true, but it can be lower."
            require(found <= values.max(axis=0).sum() + TOLERANCE, reason)


def row_of_the_big_m_relaxation(contribution: Callable[..., Any]) -> None:
    for total, loss, gain in ((-3.0, 3.0, 5.0), (5.0, 3.0, 5.0), (0.0, 6.0, 4.0), (1.5, 2.0, 7.0)):
        # The variables are p and r.
        lp = linprog([-1, 0], [[1, -gain], [1, loss]], [0, total + loss], bounds=[(None, None), (0, 1)])
        reason = f"The LP has another value for t = {total:g}, L = {loss:g} and U = {gain:g}."
        require(close(number(contribution(total, loss, gain)), -lp.fun), reason)


def reduced_cost_fixing(fix: Callable[..., Any]) -> None:
    choices = subsets(6)
    for gains in random_matrices(1, (10, 6))[0]:
        bound = 20 + gains.clip(min=0).sum()
        best = bound - 0.8
        hopeful = choices[20 + choices @ gains > best]
        taken, rejected = parts(fix(bound, gains, best), "(taken, rejected)")
        for found, value in ((taken, 1), (rejected, 0)):
            forced = set(np.flatnonzero((hopeful == value).all(axis=0)))
            require(set(found) <= forced, "It fixes a column although the other choice could still win.")
            require(set(found) == forced, "What it fixes is safe, but it can fix more.")


def _optimal_submatrices(matrix: Floats) -> Floats:
    pool = reference.submatrices(matrix.shape)
    weights = reference.weights(matrix, pool)
    return pool[weights >= weights.max() - 1e-9]


def _relaxation(model: Any) -> float:
    import pyomo.environ as pyo

    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    return model_value(model)
