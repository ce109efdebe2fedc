"""Optima by brute force, and an independent check of a result."""

from itertools import combinations_with_replacement

import numpy as np


def subsets(size):
    """Every subset of range(size), one a row."""
    return (np.arange(2**size)[:, None] >> np.arange(size)) & 1


def optimum(weights, k=1, problem="disjoint", overlap_penalty=0.0, **limits):
    """Takes the keywords of `solve`. For K > 1, keep the shorter side to about 4."""
    weights = np.asarray(weights, dtype=float)
    rows, columns = _sizes(limits, "rows"), _sizes(limits, "columns")
    if weights.shape[1] > weights.shape[0]:
        weights, rows, columns = weights.T, columns, rows
    sets = [s for s in subsets(weights.shape[1]) if int(s.sum()) in columns]
    if not sets:
        return 0.0
    if k == 1:
        sums = -np.sort(-_sums(weights, np.array(sets)), axis=0)
        return float(np.cumsum(sums, axis=0)[rows.start - 1 : rows.stop - 1].max(initial=0.0))
    best = 0.0
    for chosen in combinations_with_replacement(sets, k):
        counts = subsets(k) @ np.array(chosen)
        values = _sums(weights, counts > 0) - overlap_penalty * np.maximum(counts - 1, 0).sum(axis=1)
        if problem != "cover":
            values[:, (counts > 1).any(axis=1)] = -np.inf
        best = max(best, _best_rows(values, k, rows))
    return best


def check(result, weights, k=1, problem="disjoint", overlap_penalty=0.0, **limits):
    """The answer is feasible and worth what it says, and the figures agree with each other."""
    weights = np.asarray(weights, dtype=float)
    counts = np.zeros(weights.shape, dtype=int)
    scale = np.maximum(weights, 0).sum()
    assert len(result.submatrices) <= k
    for submatrix in result.submatrices:
        assert len(set(submatrix.rows)) == len(submatrix.rows)
        assert len(set(submatrix.columns)) == len(submatrix.columns)
        assert len(submatrix.rows) in _sizes(limits, "rows")
        assert len(submatrix.columns) in _sizes(limits, "columns")
        cells = np.ix_(submatrix.rows, submatrix.columns)
        assert abs(submatrix.weight - weights[cells].sum()) <= 1e-10 * scale
        counts[cells] += 1
    assert problem == "cover" or counts.max() <= 1
    value = weights[counts > 0].sum() - overlap_penalty * np.maximum(counts - 1, 0).sum()
    assert abs(result.objective - value) <= 1e-10 * scale
    assert 0 <= result.objective <= result.bound <= scale * (1 + 1e-10)
    assert (result.status == "optimal") == (result.gap <= result.options["gap"])


def _sizes(limits, side):
    return range(max(1, limits.get(f"min_{side}") or 1), (limits.get(f"max_{side}") or 10**9) + 1)


def _sums(weights, sets):
    """Each row's sum over each set of columns."""
    forbidden = np.isneginf(weights)
    sums = np.where(forbidden, 0.0, weights) @ sets.T.astype(float)
    return np.where(forbidden.astype(int) @ sets.T.astype(int) > 0, -np.inf, sums)


def _best_rows(values, k, sizes):
    """The best pattern for each row, such that each submatrix has no rows or an allowed number."""
    if sizes.start == 1 and sizes.stop > len(values):
        return float(values.max(axis=1).sum())
    best = np.full((len(values) + 1,) * k, -np.inf)
    best[(0,) * k] = 0.0
    axes = tuple(range(k))
    for row in values:
        moves = zip(subsets(k), row, strict=True)
        best = np.max([np.roll(best, tuple(pattern), axes) + value for pattern, value in moves], axis=0)
    allowed = [count for count in range(len(values) + 1) if count == 0 or count in sizes]
    return float(best[np.ix_(*[allowed] * k)].max())
