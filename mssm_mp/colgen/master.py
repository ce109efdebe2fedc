"""What the loop and the tree need from a restricted master."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from mssm_mp.colgen.duals import Duals
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.space import ColumnSet
from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.submatrix import Block

# A variable below this is unused.
UNUSED = 1e-6


@dataclass(frozen=True)
class Solution:
    value: float
    duals: Duals
    levels: dict[ColumnSet, float]
    """How many submatrices each set of columns gives, for those in use."""
    shares: dict[ColumnSet, Floats]
    """How much of each row they take."""
    error: float = 0.0
    """About how far `value` may lie above the LP's optimum."""


class Master(Protocol):
    rules: Rules

    def __len__(self) -> int:
        """The number of columns."""

    def add(self, blocks: Iterable[Block]) -> list[Block]:
        """Returns those that brought something new."""

    def solve(self, budget: Budget, error: float, enough: float) -> Solution | None:
        """The LP, or None where time ran out. It may stop within `error`, or at a value of `enough`."""

    def groups(self) -> Indices | None:
        """Each cell's overlap group, or −1."""

    def rounded(self, solution: Solution) -> list[Block]:
        """An answer near the last solution, quickly."""

    def best_answer(self, budget: Budget, above: float) -> list[Block]:
        """The integer master. Only an answer worth more than `above` is of use."""

    def heir(self) -> Callable[[Rules], "Master"]:
        """Makes masters for other rules. It keeps the columns in use, and nothing large."""


class Retirement:
    """Tells which sets have been idle for long enough to drop. Pricing brings one back if it is wanted."""

    def __init__(self, idle_solves: int) -> None:
        self._idle_solves = idle_solves
        self._idle: Counter[ColumnSet] = Counter()
        self._dropped: Counter[ColumnSet] = Counter()

    def watch(self, sets: Sequence[ColumnSet], levels: Mapping[ColumnSet, float]) -> None:
        self._idle = Counter({columns: self._idle[columns] + 1 for columns in sets if columns not in levels})

    def due(self) -> set[ColumnSet]:
        # A set that came back may stay twice as long each time, so the loop cannot go round in circles.
        return {own for own, idle in self._idle.items() if idle >= self._idle_solves << self._dropped[own]}

    def drop(self, sets: set[ColumnSet]) -> None:
        self._dropped.update(sets)
        for columns in sets:
            del self._idle[columns]
