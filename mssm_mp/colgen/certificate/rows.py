"""The best answer whose sets of columns are given, by dynamic programming over the rows."""

from collections.abc import Sequence
from itertools import islice

import networkx as nx
import numpy as np

from mssm_mp.colgen.oriented import ColumnSet, OrientedProblem
from mssm_mp.colgen.packing import conflict_graph
from mssm_mp.core.budget import Budget

_MOST_CHOICES = 20_000
_MOST_STATES = 5_000_000


def best_value_on(oriented: OrientedProblem, sets: Sequence[ColumnSet], budget: Budget) -> tuple[float, bool]:
    """Return a bound on any disjoint submatrices with these sets of columns, and whether it is exact."""
    if not sets:
        return 0.0, True
    sums = np.array([oriented.row_sums(columns) for columns in sets])
    # A row can be in any submatrices whose sets do not overlap.
    apart = nx.complement(conflict_graph(sets))
    choices = list(islice(nx.find_cliques(apart), _MOST_CHOICES))
    if len(choices) == _MOST_CHOICES:
        return float(sums.clip(min=0).sum()), False
    best_in_row = np.zeros(sums.shape[1])
    for choice in choices:
        np.maximum(best_in_row, sums[choice].clip(min=0).sum(axis=0), out=best_in_row)
    if not oriented.rows_limited:
        return float(best_in_row.sum()), True
    limited = _with_row_limits(oriented, sums, apart, budget)
    return (float(best_in_row.sum()), False) if limited is None else (limited, True)


def _with_row_limits(
    oriented: OrientedProblem, sums: np.ndarray, apart: nx.Graph, budget: Budget
) -> float | None:
    """The state is the number of rows in each submatrix so far. Return None where there are too many."""
    limits, (count, height) = oriented.limits, sums.shape
    # With no upper limit, all numbers from the lower limit up are one state.
    capped = limits.max_rows < height
    top = limits.max_rows if capped else limits.min_rows
    if (top + 1) ** count > _MOST_STATES:
        return None
    choices = list(nx.enumerate_all_cliques(apart))
    best = np.full((top + 1,) * count, -np.inf)
    best[(0,) * count] = 0.0
    for row in sums.T:
        if not budget.left():
            return None
        before = best.copy()
        for choice in choices:
            moved = before
            for submatrix in choice:
                moved = _one_more_row(moved, submatrix, capped)
            np.maximum(best, moved + row[choice].sum(), out=best)
    allowed = [0, *range(limits.min_rows, top + 1)]
    return float(best[np.ix_(*[allowed] * count)].max())


def _one_more_row(values: np.ndarray, submatrix: int, capped: bool) -> np.ndarray:
    before = np.moveaxis(values, submatrix, 0)
    after = np.concatenate([np.full_like(before[:1], -np.inf), before[:-1]])
    if not capped:
        after[-1:] = np.maximum(after[-1:], before[-1:])
    return np.moveaxis(after, 0, submatrix)
