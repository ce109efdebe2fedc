"""A matrix as it was read."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import IO, Any, Protocol

from mssm_mp.core.arrays import Floats


@dataclass(frozen=True, eq=False)
class Matrix:
    """Numbers with a label for each row and column. NaN is a missing cell and −∞ a forbidden one.

    Where the source has no labels, a label is the position as text, from "0".
    """

    values: Floats = field(repr=False)
    row_labels: list[str] = field(repr=False)
    column_labels: list[str] = field(repr=False)
    source: str | None = None
    notes: list[str] = field(default_factory=list)
    """What the reader understood, in sentences."""
    read_options: dict[str, object] = field(default_factory=dict)
    """The reading options that were given, so that a result can record them."""
    annotations: dict[str, list[str]] = field(default_factory=dict, repr=False)
    """What the file says of the columns, such as their classes. Each has a text for every column, or ""."""
    row_annotations: dict[str, list[str]] = field(default_factory=dict, repr=False)
    """The same for the rows. Transposing swaps the two."""

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.values.shape
        return rows, columns


class Table(Protocol):
    """A NumPy array, a DataFrame, a sparse matrix or an AnnData."""

    @property
    def shape(self) -> tuple[int, ...]: ...


Data = str | os.PathLike[str] | IO[Any] | Matrix | Table | Sequence[Sequence[float | None] | Table]
"""Whatever can be solved: a path, an open file, a `Matrix`, a table in memory, or nested lists."""
