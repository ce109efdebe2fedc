"""What a branching rule chooses from."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True)
class BranchingCandidate:
    """A set of columns that the node's LP solution uses."""

    columns: tuple[int, ...]
    """Positions on the shorter side of the matrix. If it has more columns than rows, they are rows."""
    value: float
    """How many of the submatrices that are not fixed yet have these columns in the LP solution."""
    weight: float
    """The mean weight of the submatrices that the LP solution has on these columns."""


class BranchingRule(Protocol):
    """A function that chooses where branch-and-price branches. Pass it as `branching=`."""

    def __call__(self, candidates: Sequence[BranchingCandidate], /) -> BranchingCandidate:
        """Return the candidate to branch on. There is at least one.

        In one child, one more submatrix has exactly its columns. In the other, no more do. Every choice
        leads to the same optimum. All the values may be integers, because the rows can still be fractional.
        """
