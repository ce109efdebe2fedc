"""Array types, and how to go through a large matrix without copying it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

_CHUNK_CELLS = 1 << 18


def row_chunks(rows: int, columns: int) -> Iterator[slice]:
    """Return slices of rows, each small enough that a temporary array of it stays in the cache."""
    step = max(1, _CHUNK_CELLS // max(1, columns))
    return (slice(first, first + step) for first in range(0, rows, step))


def positive_sum(values: Floats) -> float:
    return sum(float(np.maximum(values[rows], 0.0).sum()) for rows in row_chunks(*values.shape))
