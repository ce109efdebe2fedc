"""What a pricing oracle is asked, and what it answers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from numpy.typing import ArrayLike

from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.backend import BackendChoice
from mssm_mp.core.limits import NO_LIMITS, SizeLimits


@dataclass(frozen=True, eq=False)
class PricingRequest:
    """Asks for submatrices of `weights` heavier than `cutoff`. Their reduced cost is positive."""

    weights: Floats = field(repr=False)
    """The cells less their prices, oriented as the matrix was read. A forbidden cell is −∞."""
    cutoff: float = 0.0
    """Only a heavier submatrix is of use."""
    max_columns: int = 1
    """How many submatrices are wanted. They are the columns of the master, not of the matrix."""
    time_limit: float = math.inf
    """The seconds that this call may take."""
    limits: SizeLimits = NO_LIMITS
    """The fewest and the most rows and columns of each submatrix."""
    wants_bound: bool = True
    """Where this is False, a quick answer with no bound will do, so long as it has a candidate."""
    threads: int = 1
    seed: int = 0
    backend: BackendChoice | None = None
    # Only the built-in oracles use these: the budget behind `time_limit`, and a listener for their progress.
    _budget: Budget | None = field(default=None, repr=False)
    _report: Callable[[float, float], None] | None = field(default=None, repr=False)

    def time_left(self) -> float:
        """Return what remains of `time_limit`. It drops to 0 on Ctrl-C."""
        return self._budget.left() if self._budget else self.time_limit


@dataclass(frozen=True, eq=False)
class PricingAnswer:
    """The submatrices that an oracle found, and the bound that it proved, if any."""

    candidates: Sequence[tuple[ArrayLike, ArrayLike]]
    """(rows, columns) pairs of positions. The framework weighs each one itself."""
    bound: float | None = None
    """A proved upper bound on every submatrix of the request's weights that keeps to its limits."""


class Oracle(Protocol):
    def __call__(self, request: PricingRequest, /) -> PricingAnswer:
        """Look for submatrices of `request.weights` that are heavier than `request.cutoff`.

        Return within `request.time_left()`, because nothing else stops you. You may overwrite the weights.
        Candidates need not be good: those that are empty, repeated, outside the size limits or not above the
        cutoff are dropped. The bound is trusted, so give one only if you have proved it.
        """
