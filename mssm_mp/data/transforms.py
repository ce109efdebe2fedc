"""The transforms. Each takes a block of rows and transforms every row separately. NaN stays NaN."""

import warnings
from collections.abc import Callable

import numpy as np

from mssm_mp.core.arrays import Floats


def log2_median(rows: Floats) -> Floats:
    # Sorting puts NaN last, and is several times quicker than nanmedian.
    ordered = np.sort(rows, axis=1)
    present = np.count_nonzero(~np.isnan(rows), axis=1, keepdims=True)
    below, above = (np.take_along_axis(ordered, middle, 1) for middle in ((present - 1) // 2, present // 2))
    return np.log2(rows / (below / 2 + above / 2))


def zscore(rows: Floats) -> Floats:
    """Standardise each row with the population standard deviation. A constant row becomes 0."""
    mean = np.nanmean if np.isnan(rows).any() else np.mean
    # Dividing by a power of two causes no rounding error, and keeps the squares from overflowing.
    _, exponent = np.frexp(np.fmax.reduce(np.abs(rows), axis=1, keepdims=True))
    rows = np.ldexp(rows, -exponent)
    constant = np.fmax.reduce(rows, axis=1, keepdims=True) == np.fmin.reduce(rows, axis=1, keepdims=True)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # A row may be all NaN.
        rows -= mean(rows, axis=1, keepdims=True)
        return rows / np.where(constant, np.inf, np.sqrt(mean(rows * rows, axis=1, keepdims=True)))


def rank(rows: Floats) -> Floats:
    """Rank the cells of each row from 1. Tied cells get their average rank.

    `scipy.stats.rankdata` does the same, but importing it would use a second of the time limit.
    """
    order = np.argsort(rows, axis=1)
    ordered = np.take_along_axis(rows, order, 1)
    opens_tie = np.ones(rows.shape, dtype=bool)
    opens_tie[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
    starts = np.flatnonzero(opens_tie)
    lengths = np.diff(starts, append=rows.size)
    ranks = np.empty(rows.shape)
    averages = np.repeat(starts % rows.shape[1] + (lengths + 1) / 2, lengths)
    np.put_along_axis(ranks, order, averages.reshape(rows.shape), 1)
    return np.where(np.isnan(rows), np.nan, ranks)


def rbf(rows: Floats) -> Floats:
    return np.exp(-(zscore(rows) ** 2) / 2)


BY_NAME: dict[str, Callable[[Floats], Floats]] = {
    "none": lambda rows: rows,
    "log2": np.log2,
    "log2-median": log2_median,
    "zscore": zscore,
    "rank": rank,
    "rbf": rbf,
}
