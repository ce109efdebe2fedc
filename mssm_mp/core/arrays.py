"""Array types, and how to go through a large matrix without copying it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

_CHUNK_CELLS = 1 << 18
_TILE = 256


def row_chunks(rows: int, columns: int) -> Iterator[slice]:
    """Return slices of rows, each small enough that a temporary array of it stays in the cache."""
    step = max(1, _CHUNK_CELLS // max(1, columns))
    return (slice(first, first + step) for first in range(0, rows, step))


def c_ordered_copy(values: Floats) -> Floats:
    """Copy a matrix into C order. From any other order, copying by tiles is several times quicker."""
    if values.flags.c_contiguous:
        return values.copy()
    copy = np.empty(values.shape)
    for top in range(0, values.shape[0], _TILE):
        for left in range(0, values.shape[1], _TILE):
            tile = slice(top, top + _TILE), slice(left, left + _TILE)
            copy[tile] = values[tile]
    return copy


def extremes(values: Floats) -> tuple[float, float]:
    """Return the lowest and the highest cell, in one pass. Both are NaN if any cell is."""
    cells = values.T if values.flags.f_contiguous else values
    pairs = np.array([(cells[rows].min(), cells[rows].max()) for rows in row_chunks(*cells.shape)])
    return float(pairs[:, 0].min()), float(pairs[:, 1].max())


def positive_sum(values: Floats) -> float:
    return sum(float(np.maximum(values[rows], 0.0).sum()) for rows in row_chunks(*values.shape))
