"""What the formulations share: rows and columns, size limits, forbidden cells, symmetry."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from mssm_mp.core.arrays import Floats, Mask
from mssm_mp.core.limits import NO_LIMITS, SizeLimits
from mssm_mp.core.problem import Problem

# The submatrices are ordered by this many columns, read as a binary number. More need huge coefficients.
_ORDER_COLUMNS = 8


def frame(name: str, problem: Problem, *, numbered: bool) -> pyo.ConcreteModel:
    """`row[i]` and `column[j]`, or `row[k, i]` and `column[k, j]`, with size limits and forbidden cells."""
    model = pyo.ConcreteModel(name)
    model.I, model.J = (pyo.RangeSet(0, size - 1) for size in problem.shape)
    if numbered:
        model.K = pyo.RangeSet(0, problem.k - 1)
    each = [model.K] if numbered else []
    model.row = pyo.Var(*each, model.I, domain=pyo.Binary)
    model.column = pyo.Var(*each, model.J, domain=pyo.Binary)
    if problem.limits.bind(problem.shape):
        _limit_sizes(model, problem.limits)
    forbidden = cells(np.isneginf(problem.weights))
    if forbidden:
        model.forbidden = pyo.ConstraintList(starting_index=0)
        for rows, columns in sides(model):
            for i, j in forbidden:
                model.forbidden.add(rows[i] + columns[j] <= 1)
    return model


def sides(model: pyo.ConcreteModel) -> list[tuple[list[Any], list[Any]]]:
    """The row variables and the column variables of each submatrix."""
    rows, columns, m, n = list(model.row.values()), list(model.column.values()), len(model.I), len(model.J)
    return [(rows[k * m : (k + 1) * m], columns[k * n : (k + 1) * n]) for k in range(len(rows) // m)]


def maximise(model: pyo.ConcreteModel, weight: Any) -> None:
    model.weight = pyo.Expression(expr=weight)
    model.objective = pyo.Objective(expr=model.weight, sense=pyo.maximize)


def finite(problem: Problem) -> Floats:
    """The weights, with 0 for a forbidden cell: `frame` has ruled those out."""
    return np.where(np.isneginf(problem.weights), 0.0, problem.weights)


def cells(mask: Mask) -> list[tuple[int, int]]:
    return [(i, j) for i, j in np.argwhere(mask).tolist()]


def dot(coefficients: Floats, variables: Iterable[Any]) -> LinearExpression:
    """Σ coefficient × variable, several times quicker than Pyomo's operators."""
    terms = zip(coefficients.ravel().tolist(), variables, strict=True)
    return LinearExpression([MonomialTermExpression(term) for term in terms if term[0]])


def row_ranges(weights: Floats, limits: SizeLimits = NO_LIMITS) -> tuple[list[float], list[float]]:
    """How far above and below 0 each row's sum can go within the limits: (2.35) and (2.36)."""

    def most(gains: Floats) -> list[float]:
        if limits.max_columns < gains.shape[1]:
            gains = np.sort(gains, axis=1)[:, -limits.max_columns :]
        return gains.sum(axis=1).tolist()

    return most(np.maximum(weights, 0.0)), most(np.maximum(-weights, 0.0))


def break_symmetry(model: pyo.ConcreteModel, problem: Problem) -> None:
    """Any answer can be renumbered so that its submatrices fall in this order."""
    values = order_values(problem)
    ranks = [dot(values, columns) for _, columns in sides(model)]
    model.order = pyo.Constraint(range(problem.k - 1), rule=lambda _, k: ranks[k] >= ranks[k + 1])


def order_values(problem: Problem) -> Floats:
    """Powers of 2 for the columns with the most positive mass, and 0 for the rest."""
    richest = np.argsort(np.maximum(problem.weights, 0.0).sum(axis=0), kind="stable")[-_ORDER_COLUMNS:]
    values = np.zeros(problem.shape[1])
    values[richest] = 2.0 ** np.arange(len(richest))
    return values


def _limit_sizes(model: pyo.ConcreteModel, limits: SizeLimits) -> None:
    """A submatrix that is not used has no rows and no columns, whatever the lower limits."""
    submatrices = sides(model)
    model.used = pyo.Var(range(len(submatrices)), domain=pyo.Binary)
    model.size = pyo.ConstraintList(starting_index=0)

    def hold(side: Sequence[Any], fewest: int, most: int, used: Any) -> None:
        model.size.add(pyo.quicksum(side) >= fewest * used)
        model.size.add(pyo.quicksum(side) <= min(most, len(side)) * used)

    for (rows, columns), used in zip(submatrices, model.used.values(), strict=True):
        hold(rows, limits.min_rows, limits.max_rows, used)
        hold(columns, limits.min_columns, limits.max_columns, used)
