"""Computes `numpy.percentile` of the finite cells, without copying the whole matrix as NumPy does."""

import math

import numpy as np

from mssm_mp.core.arrays import Floats, row_chunks

_SAMPLE = 200_000
# This margin is about nine standard errors of a sample quantile, so the interval almost never misses.
_MARGIN = 0.01


def finite_percentile(values: Floats, percent: float) -> float:
    """Return the exact percentile of the finite cells.

    For a large matrix, a random sample gives an interval that almost surely holds the answer. Only the cells
    inside that interval are then copied and sorted.
    """
    if values.size > 5 * _SAMPLE:
        sample = values.flat[np.random.default_rng(0).integers(values.size, size=_SAMPLE)]
        sample = np.sort(sample[np.isfinite(sample)])
        first, last = (math.floor((percent / 100 + side) * len(sample)) for side in (-_MARGIN, _MARGIN))
        low = sample[first] if 0 <= first < len(sample) else -math.inf
        high = sample[last] if last < len(sample) else math.inf
        if (found := _within(values, percent / 100, low, high)) is not None:
            return found
    return float(np.percentile(values[np.isfinite(values)], percent, overwrite_input=True))


def _within(values: Floats, share: float, low: float, high: float) -> float | None:
    """Return the quantile, or None if it lies outside the interval from `low` to `high`.

    Cells equal to `low` or `high` are only counted, because a matrix with many ties has too many to copy.
    """
    total = under_low = up_to_low = up_to_high = 0
    parts = []
    for rows in row_chunks(*values.shape):
        finite = np.isfinite(values[rows])
        cells = values[rows].ravel() if finite.all() else values[rows][finite]
        over_low = cells > low
        total += len(cells)
        under_low += int(np.count_nonzero(cells < low))
        up_to_low += len(cells) - int(np.count_nonzero(over_low))
        up_to_high += int(np.count_nonzero(cells <= high))
        parts.append(cells[over_low & (cells < high)])
    position = (total - 1) * share
    ranks = math.floor(position), math.ceil(position)
    if ranks[0] < under_low or ranks[1] >= up_to_high:
        return None
    inside = np.concatenate([[low], np.sort(np.concatenate(parts)), [high]])
    neighbours = inside.take([rank - up_to_low + 1 for rank in ranks], mode="clip")
    return float(np.quantile(neighbours, position - ranks[0]))
