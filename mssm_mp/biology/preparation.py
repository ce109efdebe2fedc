"""Tells counts, intensities and logarithms apart, and turns any of them into z-scores for the search.

Apart from the thinning of counts, nothing here depends on the order of the cells in a row. So a shuffle of
the prepared matrix is also the preparation of a shuffled matrix, which the p-value relies on.
"""

import math
import warnings
from dataclasses import dataclass, field

import numpy as np

from mssm_mp.biology.depth import at_equal_depth
from mssm_mp.core.arrays import Floats, Indices, row_chunks
from mssm_mp.core.errors import InputError
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.text import amount, counted
from mssm_mp.data.transforms import zscore
from mssm_mp.engine.scan import Cells, encode

# A log2 of a measurement is hardly ever above this.
_LARGEST_LOG = 30
_LARGEST_COUNT = 2**53
_LARGEST_VALUE = 1e150


@dataclass(frozen=True, eq=False)
class Prepared:
    kind: str
    values: Floats = field(repr=False)
    """The whole matrix on a log scale. NaN is a missing cell."""
    notes: list[str]
    warnings: list[str]


def prepare(matrix: Matrix, kind: str | None, seed: int) -> Prepared:
    """Put the values on a log scale. With no `kind`, judge it from the values."""
    values, present = _without_infinities(matrix)
    verb = "were given as" if kind else "are taken as"
    kind = kind or _kind_of(present)
    notes = [f"The values, from {amount(present.min())} to {amount(present.max())}, {verb} {kind}."]
    warned: list[str] = []
    if kind == "counts":
        if not _are_whole(present):
            raise InputError("Counts are whole numbers from 0, and these are not. Use --values intensities.")
        values, thinning, warned = at_equal_depth(values, matrix.column_labels, seed)
        values = np.log2(values + 1)
        notes += [*thinning, "Took log2(count + 1)."]
    elif kind == "intensities":
        values, note = _logged(values, present)
        notes.append(note)
    else:
        notes.append("They were left on their own scale.")
    if missing := values.size - present.size:
        notes.append(f"{counted(missing, 'cell is', 'cells are')} missing, and count for nothing.")
    return Prepared(kind, values, notes, warned)


def z_scores(values: Floats) -> Floats:
    """Standardise each row, and clip its outliers. A constant row becomes 0, and NaN stays NaN."""
    # Among n normal values the largest is about this high. Without the limit, a few rows whose outliers
    # share a column by chance would outscore a real group.
    limit = math.sqrt(2 * math.log(max(values.shape[1], 2)))
    clipped = np.clip(zscore(values), -limit, limit)
    return clipped - row_means(clipped)[:, None]


def standardised(values: Floats) -> Cells:
    return np.concatenate([encode(z_scores(values[rows])) for rows in row_chunks(*values.shape)])


def row_spreads(values: Floats) -> Floats:
    """Return each row's standard deviation. It is exactly 0 for a constant row, and for one with no cell."""
    parts = [
        row_means((values[rows] - row_means(values[rows])[:, None]) ** 2)
        for rows in row_chunks(*values.shape)
    ]
    varies = np.fmax.reduce(values, axis=1) > np.fmin.reduce(values, axis=1)
    return np.where(varies, np.sqrt(np.concatenate(parts)), 0.0)


def row_means(values: Floats) -> Floats:
    """Return the mean of each row's present cells, or NaN if it has none."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return np.nanmean(values, axis=1)


def differences(values: Floats, columns: Indices) -> Floats:
    """Return each row's mean in these columns, less its mean in the others."""
    return row_means(values[:, columns]) - row_means(np.delete(values, columns, axis=1))


def _without_infinities(matrix: Matrix) -> tuple[Floats, Floats]:
    """Return the values with NaN for each forbidden cell, and the cells that are present."""
    values = matrix.values
    if (huge := (np.abs(values) > _LARGEST_VALUE) & (values != -np.inf)).any():
        row, column = np.argwhere(huge)[0]
        raise InputError(
            f"The cell in row {matrix.row_labels[row]!r}, column {matrix.column_labels[column]!r} is "
            f"{values[row, column]:g}, which is too large. Correct it, or name it in --na-values."
        )
    finite = np.isfinite(values)
    if not finite.any():
        raise InputError("Every cell is missing, so there is nothing to search.")
    return (values, values.ravel()) if finite.all() else (np.where(finite, values, np.nan), values[finite])


def _kind_of(present: Floats) -> str:
    least = present.min()
    # Microarray intensities are often rounded too, but then many of them lie at a floor such as 10.
    has_floor = least > 1 and np.mean(present == least) > 0.01
    if _are_whole(present) and present.max() > 1 and not has_floor:
        return "counts"
    positive = present[present > 0]
    if not positive.size:
        return "logarithms"
    median, high = np.quantile(positive, [0.5, 0.99])
    if least < 0:
        # Subtracting a background leaves some intensities negative, but only slightly.
        is_skewed = high > _LARGEST_LOG and high > -5 * np.quantile(present, 0.01) and high > 10 * median
        return "intensities" if is_skewed else "logarithms"
    return "intensities" if high > _LARGEST_LOG or high > 20 * median else "logarithms"


def _are_whole(present: Floats) -> bool:
    return bool(present.min() >= 0 and present.max() < _LARGEST_COUNT and (present == np.rint(present)).all())


def _logged(values: Floats, present: Floats) -> tuple[Floats, str]:
    if present.min() > 0:
        return np.log2(values), "Took log2(value)."
    if present.max() <= 0:
        raise InputError("No value is positive, so these are not intensities. Use --values logarithms.")
    offset = float(np.quantile(present[present > 0], 0.1))
    negatives = ", with 0 for a negative value" if present.min() < 0 else ""
    return np.log2(np.maximum(values, 0) + offset), f"Took log2(value + {offset:.3g}){negatives}."
