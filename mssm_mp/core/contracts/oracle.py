"""What a pricing oracle is asked, and what it answers."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.constraints import NO_CONSTRAINTS, Constraints
from mssm_mp.core.contracts.backend import BackendChoice
from mssm_mp.core.costs import Costs
from mssm_mp.core.limits import NO_LIMITS, SizeLimits
from mssm_mp.core.submatrix import Block


@dataclass(frozen=True, eq=False)
class PricingRequest:
    """Asks for submatrices of `weights` heavier than `cutoff`. Their reduced cost is positive."""

    weights: Floats = field(repr=False)
    """The cells less their prices, oriented as the matrix was read. A forbidden cell is −∞."""
    cutoff: float = 0.0
    """Only a heavier submatrix is of use. Linking constraints can make this negative."""
    max_columns: int = 1
    """How many submatrices are wanted. They are the columns of the master, not of the matrix."""
    time_limit: float = math.inf
    """The seconds that this call may take."""
    limits: SizeLimits = NO_LIMITS
    """The `min_rows`, `max_rows`, `min_columns` and `max_columns` of each submatrix."""
    wants_bound: bool = True
    """Where this is False, a quick answer with no bound will do, so long as it has a candidate."""
    threads: int = 1
    """The most threads that this call may use."""
    seed: int = 0
    """The seed for any random choice."""
    backend: BackendChoice | None = None
    """The solver that the run was given, for an oracle that needs one."""
    excluded: frozenset[tuple[int, ...]] = frozenset()
    """The sets of columns that branching or a cut names, each as sorted positions. The run prices these
    itself, so it needs neither a candidate nor a bound for them. At the root there are none. If the matrix
    has more columns than rows, they are sets of rows, unless the columns must be contiguous."""
    constraints: Constraints = field(default=NO_CONSTRAINTS, kw_only=True)
    """What each submatrix must meet besides its size limits. `allows` checks them."""
    row_prices: Floats | None = field(default=None, repr=False, kw_only=True)
    """What a submatrix pays for each row: its cost, and the duals of the linking constraints that name it.
    A price may be below 0. None stands for zeros."""
    column_prices: Floats | None = field(default=None, repr=False, kw_only=True)
    """The same for the columns."""
    # Only the built-in oracles use these: the budget behind `time_limit`, a listener for their progress, and
    # the submatrices that earlier oracles of a chain found.
    _budget: Budget | None = field(default=None, repr=False)
    _report: Callable[[float, float], None] | None = field(default=None, repr=False)
    _known: Sequence[Block] = field(default=(), repr=False)
    # Whether the run has turned the matrix. A user's oracle never sees such a request.
    _turned: bool = field(default=False, repr=False, kw_only=True)

    def time_left(self) -> float:
        """Return what remains of `time_limit`. It drops to 0 on Ctrl-C."""
        return self._budget.left() if self._budget else self.time_limit

    def allows(self, rows: Collection[int], columns: Collection[int]) -> bool:
        """Tell whether this submatrix keeps to the size limits and the constraints, and is not excluded."""
        if not self.limits.allow(len(rows), len(columns)):
            return False
        if self.constraints.bind_each and self.constraints.fault(Block.of(list(rows), list(columns))):
            return False
        shorter = rows if self.constraints.transposes(self.weights.shape) else columns
        return not self.excluded or tuple(sorted(map(int, shorter))) not in self.excluded

    def weigh(self, rows: Collection[int], columns: Collection[int]) -> float:
        """Return the sum of this submatrix's cells, less any prices of its rows and columns."""
        block = Block(
            *(np.asarray(s if isinstance(s, np.ndarray) else list(s), np.int64) for s in (rows, columns))
        )
        return block.weight(self.weights) - Costs(self.row_prices, self.column_prices).of(block)

    def _transposed(self) -> "PricingRequest":
        return replace(
            self,
            weights=np.ascontiguousarray(self.weights.T),
            limits=self.limits.transposed(),
            constraints=self.constraints.transposed(),
            row_prices=self.column_prices,
            column_prices=self.row_prices,
            _known=[block.transposed() for block in self._known],
            _turned=not self._turned,
        )

    def __getstate__(self) -> dict[str, Any]:
        # The clock and the listener belong to the run, which stays behind in this process.
        return vars(self) | {"_budget": None, "_report": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A copy counts `time_limit` down from the moment that it is unpickled.
        vars(self).update(state, _budget=Budget(state["time_limit"]))


@dataclass(frozen=True, eq=False)
class PricingAnswer:
    """The submatrices that an oracle found, and the bound that it proved, if any."""

    candidates: Sequence[tuple[ArrayLike, ArrayLike]]
    """(rows, columns) pairs of positions. The run weighs each one itself."""
    bound: float | None = None
    """A proved upper bound on every submatrix of the request's weights that the request allows."""


class Oracle(Protocol):
    """A function that solves the pricing problem. Pass it as `pricing=`."""

    def __call__(self, request: PricingRequest, /) -> PricingAnswer:
        """Look for submatrices of `request.weights` that are heavier than `request.cutoff`.

        Return within `request.time_left()`, because nothing else stops you. You may overwrite the weights.
        Candidates need not be good: those that are empty, repeated, outside the size limits or not above the
        cutoff are dropped. The bound is trusted, so give one only if you have proved it.

        Branching reaches you through the prices in `request.weights`, and through `request.excluded`. You may
        ignore the latter. Candidates on an excluded set are then dropped, and your bound is true but may be
        too weak to close the node, which the fallback then does.

        The same goes for `request.constraints`, and for the prices of rows and columns. `request.allows`
        tells whether a candidate counts, and `request.weigh` what it is worth. Unless you mark the oracle
        with `reads_prices`, the prices below 0 are added to your bound, so that it stays true.
        """
