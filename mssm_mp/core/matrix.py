"""A matrix as it was read."""

from dataclasses import dataclass, field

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

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.values.shape
        return rows, columns
