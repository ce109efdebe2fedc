"""What an oracle is asked, and what it answers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from numpy.typing import ArrayLike

from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.limits import NO_LIMITS, SizeLimits


@dataclass(frozen=True, eq=False)
class PricingRequest:
    """Find submatrices of `weights` that are heavier than `cutoff`."""

    weights: Floats = field(repr=False)
    """The cells less their prices, oriented as the matrix was read. A forbidden cell is −∞."""
    cutoff: float = 0.0
    max_columns: int = 1
    """How many submatrices are wanted. They are the columns of the master, not of the matrix."""
    time_limit: float = math.inf
    limits: SizeLimits = NO_LIMITS
    """On the rows and columns of each submatrix."""
    wants_bound: bool = True
    """Where this is False, a quick answer with no bound will do, so long as it has a candidate."""
    threads: int = 1
    seed: int = 0
    backend: str | None = None
    # For the built-in oracles: the budget behind `time_limit`, and where a start tells of its progress.
    _budget: Budget | None = field(default=None, repr=False)
    _report: Callable[[float, float], None] | None = field(default=None, repr=False)

    def time_left(self) -> float:
        """What remains of `time_limit`. It drops to 0 on Ctrl-C."""
        return self._budget.left() if self._budget else self.time_limit


@dataclass(frozen=True, eq=False)
class PricingAnswer:
    candidates: Sequence[tuple[ArrayLike, ArrayLike]]
    """(rows, columns) pairs of positions. The framework weighs each one itself."""
    bound: float | None = None
    """A proved upper bound on every submatrix of the request's weights that keeps to its limits."""


class Oracle(Protocol):
    def __call__(self, request: PricingRequest, /) -> PricingAnswer: ...
