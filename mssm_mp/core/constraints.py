"""What each submatrix must meet besides its size limits, and which lines two submatrices may not share."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from mssm_mp.core.submatrix import Block

if TYPE_CHECKING:
    from mssm_mp.core.inequalities import Inequalities

SIDES = ("rows", "columns")
"""In the order of a `Block` and of a shape."""
MILP_INFEASIBLE = 2
"""The status with which SciPy's `milp` says that no solution exists."""


@dataclass(frozen=True)
class Constraints:
    """They hold for each submatrix that is used. Using fewer than K, or none, is always allowed."""

    required_rows: tuple[int, ...] = ()
    """The sorted positions of the rows that each submatrix holds."""
    required_columns: tuple[int, ...] = ()
    contiguous: bool = False
    """Whether a submatrix's columns are neighbours."""
    exclusive: str | None = None
    """`rows` or `columns`: none of those is in two submatrices."""
    inequalities: "Inequalities | None" = None
    """What the user's function wrote."""

    def __bool__(self) -> bool:
        return self != NO_CONSTRAINTS

    @property
    def bind_each(self) -> bool:
        """Whether they rule out any submatrix by itself."""
        return bool(self.required_rows or self.required_columns or self.contiguous or self.inequalities)

    @property
    def bind_rows(self) -> bool:
        """Whether they restrict one submatrix's rows, once its columns are chosen."""
        return bool(self.required_rows or (self.inequalities and self.inequalities.rows.nnz))

    def fault(self, block: Block) -> str | None:
        """Return how one submatrix breaks them, as the end of a sentence, or None."""
        for side, required, held in zip(
            ("row", "column"), (self.required_rows, self.required_columns), block, strict=True
        ):
            if required and not np.isin(required, held).all():
                return f"lacks a required {side}"
        if self.contiguous and block.columns[-1] - block.columns[0] >= len(block.columns):
            return "has columns that are not neighbours"
        if self.inequalities and not self.inequalities.hold(block):
            return f"breaks the constraints of {self.inequalities.name}"
        return None

    def allow_columns(self, columns: tuple[int, ...]) -> bool:
        """Return False if no submatrix can have these sorted columns. This is exact unless `bind_rows`."""
        if self.contiguous and columns[-1] - columns[0] >= len(columns):
            return False
        if not set(self.required_columns).issubset(columns):
            return False
        return not self.inequalities or self.inequalities.allow_columns(np.array(columns, dtype=np.int64))

    def with_inequalities(self, more: "Inequalities") -> "Constraints":
        """Add inequalities that have no variables of their own."""
        return replace(self, inequalities=self.inequalities.joined(more) if self.inequalities else more)

    def transposes(self, shape: tuple[int, ...]) -> bool:
        """Tell whether the searches list sets of rows, and not of columns.

        They list the side that has fewer sets. Contiguous columns have few sets, however many there are.
        """
        return shape[1] > shape[0] and not self.contiguous

    def transposed(self) -> "Constraints":
        assert not self.contiguous
        return Constraints(
            self.required_columns,
            self.required_rows,
            exclusive=self.exclusive and SIDES[1 - SIDES.index(self.exclusive)],
            inequalities=self.inequalities and self.inequalities.transposed,
        )


NO_CONSTRAINTS = Constraints()
