"""Constraints stated twice, for `solve` and as a plain test of one submatrix, and optima by brute force."""

from itertools import product
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

from support.enumeration import subsets

COSTS = [3.0, 1.5, 2.25, 1.0, 2.0, 0.5, 2.5]


class Case(NamedTuple):
    keywords: dict
    allows: object = lambda rows, columns: True
    """Takes a 0 or 1 for each row and each column."""


def together(submatrix):
    submatrix.pair = pyo.Constraint(expr=submatrix.column_named("0") == submatrix.column_named("2"))


def at_least(submatrix):
    submatrix.enough = pyo.Constraint(expr=sum(submatrix.row[i] for i in range(3)) >= 2)


def budget(submatrix):
    submatrix.budget = pyo.Constraint(expr=sum(COSTS[i] * submatrix.row[i] for i in submatrix.row) <= 4)


def even_rows(submatrix):
    submatrix.pairs = pyo.Var(domain=pyo.PositiveIntegers)
    submatrix.even = pyo.Constraint(expr=sum(submatrix.row.values()) == 2 * submatrix.pairs)


def nearly_square(submatrix):
    submatrix.half = pyo.Var(bounds=(-0.5, 0.75))
    excess = sum(submatrix.row.values()) - sum(submatrix.column.values())
    submatrix.square = pyo.Constraint(expr=excess == 2 * submatrix.half)


def fixing(submatrix):
    submatrix.row[0].fix(0)
    submatrix.column[1].fix(1)


def _affordable(rows, columns):
    return rows @ COSTS[: len(rows)] <= 4


def _neighbours(rows, columns):
    return np.ptp(np.flatnonzero(columns)) + 1 == columns.sum()


CASES = {
    "required row": Case({"require_rows": ["1"]}, lambda r, c: r[1]),
    "required columns": Case({"require_columns": ["0", "2"]}, lambda r, c: c[0] and c[2]),
    "exclusive rows": Case({"exclusive": "rows"}),
    "exclusive columns": Case({"exclusive": "columns"}),
    "contiguous": Case({"contiguous": True}, _neighbours),
    "equality": Case({"constraints": together}, lambda r, c: c[0] == c[2]),
    "at least": Case({"constraints": at_least}, lambda r, c: r[:3].sum() >= 2),
    "budget": Case({"constraints": budget}, _affordable),
    "own integer": Case({"constraints": even_rows}, lambda r, c: r.sum() % 2 == 0),
    "own continuous": Case({"constraints": nearly_square}, lambda r, c: abs(r.sum() - c.sum()) <= 1),
    "fixed": Case({"constraints": fixing}, lambda r, c: c[1] and not r[0]),
    "budget, contiguous, exclusive rows": Case(
        {"constraints": budget, "contiguous": True, "exclusive": "rows"},
        lambda r, c: _affordable(r, c) and _neighbours(r, c),
    ),
    "required, with sizes": Case(
        {"require_rows": "2", "require_columns": "1", "min_rows": 2, "max_columns": 2},
        lambda r, c: r[2] and c[1] and r.sum() >= 2 and c.sum() <= 2,
    ),
    "exclusive columns, with sizes": Case(
        {"exclusive": "columns", "max_rows": 2, "min_columns": 2}, lambda r, c: r.sum() <= 2 <= c.sum()
    ),
    "contiguous, with sizes": Case(
        {"contiguous": True, "require_columns": "1", "min_rows": 2, "max_rows": 3, "max_columns": 2},
        lambda r, c: _neighbours(r, c) and c[1] and 2 <= r.sum() <= 3 and c.sum() <= 2,
    ),
}


def optimum(weights, case, k, problem="disjoint"):
    """List every allowed submatrix, and then every choice of up to K of them. Keep to about 20 cells."""
    sides = (subsets(size)[1:] for size in weights.shape)
    allowed = [(rows, columns) for rows, columns in product(*sides) if case.allows(rows, columns)]
    if not allowed:
        return 0.0
    cells = np.array([np.outer(*pair).ravel() for pair in allowed], dtype=bool)
    side = {"rows": 0, "columns": 1}.get(case.keywords.get("exclusive"))
    held = cells if side is None else np.array([pair[side] for pair in allowed], dtype=bool)
    may_overlap = problem == "cover" and side is None
    bits = [masks @ (1 << np.arange(masks.shape[1])) for masks in (cells, held)]
    # An answer is the cells that it covers, with the cells or lines that no further submatrix may have.
    answers = np.zeros(1, dtype=np.int64)
    one_more = bits[0] | (0 if may_overlap else bits[1] << 32)
    for _ in range(k):
        fits = (answers[:, None] & one_more) >> 32 == 0
        answers = np.union1d(answers, (answers[:, None] | one_more)[fits])
    covered = (answers[:, None] >> np.arange(weights.size)) & 1 > 0
    return float(np.where(covered, weights.ravel(), 0.0).sum(axis=1).max())


def check(result, case):
    marks = [
        [
            np.isin(np.arange(size), lines) * 1
            for size, lines in zip(result.shape, (one.rows, one.columns), strict=True)
        ]
        for one in result.submatrices
    ]
    assert all(case.allows(*pair) for pair in marks)
    if marks and "exclusive" in case.keywords:
        assert sum(pair[case.keywords["exclusive"] == "columns"] for pair in marks).max() == 1
