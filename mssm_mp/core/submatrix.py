"""A set of rows crossed with a set of columns. The methods use a `Block`, and a result a `Submatrix`."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mssm_mp.core.arrays import Floats, Indices, row_chunks
from mssm_mp.core.errors import MssmWarning

Pairs = Sequence[tuple[Any, Any]]
"""An answer as a user gives it: the positions of the rows and of the columns of each submatrix."""


class Block(NamedTuple):
    """The positions of a submatrix's rows and columns, sorted and with no repeats."""

    rows: Indices
    columns: Indices

    @classmethod
    def of(cls, rows: ArrayLike, columns: ArrayLike) -> "Block":
        return cls(_sorted_set(rows), _sorted_set(columns))

    @classmethod
    def from_user(cls, given: Any, shape: tuple[int, ...], source: str) -> "Block":
        """Read a `Submatrix`, or a pair (rows, columns) of positions. `source` names who gave it.

        Raise a `TypeError`, a `ValueError` or an `IndexError` if it is no such thing.
        """
        rows, columns = (given.rows, given.columns) if hasattr(given, "rows") else given
        return cls(_positions(rows, shape[0], source), _positions(columns, shape[1], source))

    @property
    def empty(self) -> bool:
        return len(self.rows) == 0 or len(self.columns) == 0

    @property
    def cells(self) -> tuple[Indices, Indices]:
        """An index into a matrix: `weights[block.cells]`."""
        return self.rows[:, None], self.columns[None, :]

    @property
    def key(self) -> tuple[bytes, bytes]:
        """A hashable value that is equal for equal blocks."""
        return self.rows.tobytes(), self.columns.tobytes()

    def transposed(self) -> "Block":
        return Block(self.columns, self.rows)

    def chunks(self) -> Iterator["Block"]:
        """Split the block by its rows, into parts whose cells are few enough to copy."""
        return (
            Block(self.rows[rows], self.columns) for rows in row_chunks(len(self.rows), len(self.columns))
        )

    def weight(self, weights: Floats) -> float:
        return sum((float(weights[chunk.cells].sum()) for chunk in self.chunks()), 0.0)


@dataclass(frozen=True)
class Submatrix:
    """One submatrix of an answer. Positions count from 0 in the matrix as it was read."""

    weight: float
    """The sum of its cells, after the transform and the threshold."""
    rows: list[int]
    columns: list[int]
    row_labels: list[str]
    column_labels: list[str]
    score: float | None = None
    """The scan statistic. Only `solve(..., significance=True)` sets it, and the p-value."""
    p_value: float | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)


def _sorted_set(positions: ArrayLike) -> Indices:
    own = np.array(positions, dtype=np.int64).ravel()
    # Most are in order already, and checking that is much quicker than sorting.
    return own if (own[1:] > own[:-1]).all() else np.unique(own)


def _positions(given: Any, size: int, source: str) -> Indices:
    listed = np.asarray(given if isinstance(given, np.ndarray) else list(given))
    if listed.size == 0:
        return np.zeros(0, dtype=np.int64)
    if listed.ndim != 1 or listed.dtype.kind not in "iu":
        raise TypeError(f"positions are a flat list of whole numbers, not {listed.ndim}-d {listed.dtype}")
    if listed.min() < 0 or listed.max() >= size:
        raise IndexError(f"they run from {listed.min()} to {listed.max()}, and must be from 0 to {size - 1}")
    positions = np.unique(listed.astype(np.int64))
    if len(positions) < len(listed) == size and positions[-1] <= 1:
        warnings.warn(
            f"{source} gave a vector of 0 and 1 where positions are expected, so it stands for the positions "
            "0 and 1 only. Convert it with numpy.flatnonzero.",
            MssmWarning,
            stacklevel=2,
        )
    return positions
