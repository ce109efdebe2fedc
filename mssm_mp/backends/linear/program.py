"""What a master needs from a solver."""

from dataclasses import dataclass
from typing import Protocol

from scipy.sparse import csc_array, csr_array

from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget


@dataclass(frozen=True)
class Optimum:
    value: float
    point: Floats
    duals: Floats
    """One for each row, none below 0."""


class LinearProgram(Protocol):
    """Maximise gains · x, subject to A x ≤ limits and x ≥ 0. With no limit below 0, it is always feasible.

    A variable has no upper bound of its own, which would take dual value from the rows.
    """

    def add_rows(self, limits: Floats, entries: csr_array) -> None:
        """`entries` has a column for each variable so far."""

    def add_columns(self, gains: Floats, entries: csc_array) -> None:
        """`entries` has a row for each row so far."""

    def solve(self, budget: Budget, interior: bool = False) -> Optimum | None:
        """None where the budget ran out. `interior` gives duals from the middle of the optimal face."""

    def solve_integer(self, budget: Budget, integers: Indices) -> tuple[Floats | None, float]:
        """The best point found with these variables whole, and a bound. The program is spent afterwards."""
