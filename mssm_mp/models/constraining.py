"""Adds a problem's constraints to a compact model.

Each constant is multiplied by `used[k]`. So an unused submatrix, whose variables are all 0, meets them all.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import pyomo.core as pyo

from mssm_mp.core.constraints import SIDES, Constraints

if TYPE_CHECKING:
    from mssm_mp.core.inequalities import Inequalities

Sides = Sequence[tuple[list[Any], list[Any]]]


def constrain(model: pyo.ConcreteModel, submatrices: Sides, constraints: Constraints) -> None:
    """`submatrices` holds the row variables and the column variables of each."""
    if constraints.required_rows or constraints.required_columns:
        model.required = pyo.ConstraintList(starting_index=0)
        for k, (rows, columns) in enumerate(submatrices):
            for i in constraints.required_rows:
                model.required.add(rows[i] >= model.used[k])
            for j in constraints.required_columns:
                model.required.add(columns[j] >= model.used[k])
    if constraints.exclusive and len(submatrices) > 1:
        side = SIDES.index(constraints.exclusive)
        model.exclusive = pyo.ConstraintList(starting_index=0)
        for line in zip(*(submatrix[side] for submatrix in submatrices), strict=True):
            model.exclusive.add(pyo.quicksum(line) <= 1)
    if constraints.contiguous:
        _make_contiguous(model, submatrices)
    if constraints.inequalities:
        _add_inequalities(model, submatrices, constraints.inequalities)


def _make_contiguous(model: pyo.ConcreteModel, submatrices: Sides) -> None:
    """A run of columns starts wherever a chosen column follows one that is not. There may be one run."""
    model.run_start = pyo.Var(range(len(submatrices)), model.J, domain=pyo.UnitInterval)
    model.contiguous = pyo.ConstraintList(starting_index=0)
    for k, (_, columns) in enumerate(submatrices):
        for j, (before, column) in enumerate(pairwise([0, *columns])):
            model.contiguous.add(model.run_start[k, j] >= column - before)
        model.contiguous.add(pyo.quicksum(model.run_start[k, j] for j in model.J) <= model.used[k])


def _add_inequalities(model: pyo.ConcreteModel, submatrices: Sides, given: "Inequalities") -> None:
    count = len(given.lower)
    model.own = pyo.Var(
        range(len(submatrices)),
        range(count),
        domain=lambda _, k, v: pyo.Integers if given.integer[v] else pyo.Reals,
        bounds=lambda _, k, v: (float(given.lower[v]), float(given.upper[v])),
    )
    model.given = pyo.ConstraintList(starting_index=0)
    for k, (rows, columns) in enumerate(submatrices):
        own = [model.own[k, v] for v in range(count)]
        for number, limit in enumerate(given.limits.tolist()):
            terms = [-limit * model.used[k]] if limit else []
            for part, variables in ((given.rows, rows), (given.columns, columns), (given.own, own)):
                span = slice(*part.indptr[number : number + 2])
                pairs = zip(part.data[span].tolist(), part.indices[span].tolist(), strict=True)
                terms += [value * variables[at] for value, at in pairs]
            if terms:
                model.given.add(pyo.quicksum(terms) <= 0)
