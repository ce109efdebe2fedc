"""What the loop and the tree need from a restricted master."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet
from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.duals import Duals
from mssm_mp.core.submatrix import Block

if TYPE_CHECKING:
    import pyomo.core as pyo

ModelBuilder = Callable[[], "pyo.ConcreteModel"]

# A variable below this value counts as 0.
UNUSED = 1e-6


@dataclass(frozen=True)
class MasterLimits:
    """A master that is solved exactly reads only the budget."""

    budget: Budget
    tolerance: float = 0.0
    """The solve may stop once its value is this close to the LP's optimum."""
    cutoff: float = 0.0
    """The solve may stop once the LP's optimum is known to be no higher than this."""


@dataclass(frozen=True)
class MasterSolution:
    value: float
    duals: Duals
    levels: dict[ColumnSet, float]
    """y: how many submatrices have each set of columns, for the sets in use."""
    shares: dict[ColumnSet, Floats]
    """z: how much of each row those submatrices take."""
    error: float = 0.0
    """About how far `value` may lie above the LP's optimum."""


class Master(Protocol):
    node: Node

    def __len__(self) -> int:
        """Return the number of columns."""

    def add(self, blocks: Iterable[Block]) -> list[Block]:
        """Add the columns that are new and that the node admits, and return those."""

    def solve_relaxation(self, limits: MasterLimits) -> MasterSolution | None:
        """Solve the LP. Return None where time ran out."""

    def groups(self) -> Indices | None:
        """Return each cell's overlap group, or −1 where no column covers it."""

    def model_builder(self) -> ModelBuilder:
        """Return a function that builds the LP as it is now, whatever columns come or go later."""

    def round(self, solution: MasterSolution) -> list[Block]:
        """Quickly find an answer near the latest solution."""

    def solve_integer_master(self, budget: Budget, above: float) -> list[Block]:
        """Find the best answer on the columns so far. Only one that is worth more than `above` is of use."""

    def child_factory(self) -> Callable[[Node], "Master"]:
        """Return a function that makes masters for other nodes, warm started from the columns in use.

        Open nodes keep this function, so it must hold nothing large.
        """
