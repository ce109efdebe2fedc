"""A set of rows crossed with a set of columns. The methods use a `Block`, and a result a `Submatrix`."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mssm_mp.core.arrays import Floats, Indices, row_chunks


class Block(NamedTuple):
    """The positions of a submatrix's rows and columns, sorted and with no repeats."""

    rows: Indices
    columns: Indices

    @classmethod
    def of(cls, rows: ArrayLike, columns: ArrayLike) -> "Block":
        return cls(
            np.unique(np.asarray(rows, dtype=np.int64)), np.unique(np.asarray(columns, dtype=np.int64))
        )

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
