"""The state of one solve. Methods hand it answers and bounds as they find them, so it can end at any time."""

import logging
import math
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import FalseBoundError, FaultError, MssmWarning, SolverError
from mssm_mp.core.files import Writes
from mssm_mp.core.options import Options
from mssm_mp.core.problem import Problem
from mssm_mp.core.result import TracePoint, raised, relative_gap
from mssm_mp.core.submatrix import Block

log = logging.getLogger("mssm_mp")

# Sums of the same cells in another order differ by about this share.
_ROUNDING = 1e-11
# A solver's tolerances can leave its bound this far below an answer. A bound that is lower still is false.
_TOLERANCE = 1e-6
# It can also lie below by this many times its rounding error.
_UNDERSHOOT = 100
# Where the terms of a value nearly cancel, those two shares are of this part of the terms' sizes.
_CANCELLED = 1e-3
# A slowly falling bound gets a new point in the trace only after the time has grown by this share.
_TRACE_SPACING = 0.02


class Run:
    def __init__(self, problem: Problem, options: Options, budget: Budget | None = None) -> None:
        self.problem = problem
        self.options = options
        self.budget = budget or Budget(options.seconds, options.patience)
        self.blocks: list[Block] = []
        """The incumbent: the best answer found so far."""
        self.objective = 0.0 if problem.allows_empty else -math.inf
        """The incumbent's value, which may be negative. It is −∞ while there is no answer."""
        self.stats: dict[str, Any] = {}
        """Figures for the result, such as `nodes` or `iterations`. They must be values that JSON can hold."""
        self.warnings: list[str] = []
        """What a reader of the saved result must know about how its answer was found."""
        self.cut_short = False
        """Set by a method that left work undone for lack of time, though it returns before the deadline."""
        self.blame = "Check your pricing oracle if you gave one, or try another --backend."
        """What to advise if a bound or an answer turns out to be false."""
        self.writes = Writes()
        """The files that could not be written. They cost the run nothing."""
        self._bound = self._rounded = problem.loose_bound
        self._scale = self._error = 0.0
        self._rounds = True
        self._trace: list[TracePoint] = []
        self.record_progress()

    @property
    def has_answer(self) -> bool:
        return self.objective > -math.inf

    @property
    def bound(self) -> float:
        """The best proved bound. It is −∞ once it is proved that no answer exists."""
        return self.objective if self._meets(self._rounded) else self._rounded

    @property
    def unrounded_bound(self) -> float:
        """The bound before it was rounded down to a value that an answer can have."""
        return max(self._bound, self.objective)

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)

    @property
    def proved(self) -> bool:
        """Whether nothing is left to search for."""
        return self.gap <= self.options.gap

    @property
    def cutoff(self) -> float:
        """A part of the search whose bound is no higher than this can be pruned."""
        close = max(raised(self.objective, 0.9 * self.options.gap), self.objective + 1e-12 * self._scale)
        return max(close, self.problem.step.below_next(self.objective)) if self._rounds else close

    @property
    def status(self) -> str:
        if self.proved:
            return "optimal"
        if self.budget.interrupted:
            return "interrupted"
        if self.budget.stopped_by_rule:
            return "finished"
        return "time_limit" if self.cut_short or self.budget.expired else "finished"

    def offer(self, blocks: Iterable[Block]) -> bool:
        """Check and weigh an answer, and keep it if it is the best so far. Empty blocks are dropped."""
        used, value = self._weighed(blocks)
        if better := value > self.objective:
            self.take(used, value)
        return better

    def attempt(self, blocks: Iterable[Block]) -> bool:
        """Offer what is feasible of a heuristic's answer, which may break any rule."""
        part = self.problem.feasible_part(blocks)
        return self.problem.value(part) > self.objective and not self.problem.fault(part) and self.offer(part)

    def replace(self, blocks: Iterable[Block]) -> None:
        """Take a tidier form of the incumbent, which may be worth less only through rounding."""
        used, value = self._weighed(blocks)
        if value > self.objective - _ROUNDING * self._scale:
            self.take(used, value)

    def take(self, blocks: list[Block], value: float) -> None:
        """Make this the incumbent, unchecked. Only a changed model needs this, as it judges its answers."""
        self.blocks, self.objective, self._scale = blocks, value, abs(value)
        if self.problem.costs or self.problem.linking:
            self._scale = max(self._scale, _CANCELLED * self.problem.size(blocks))
        self._check()
        self.record_progress()

    def tighten(self, bound: float, error: float = 0.0) -> None:
        """Take a proved upper bound on the optimum. `error` is the rounding error of a solver's bound."""
        if bound < self._bound:
            self._bound, self._error = bound, error
            self._round()
            self._check()
            self.record_progress()

    def warn(self, message: str) -> None:
        """Tell the user at once, and also whoever reads the result."""
        if message not in self.warnings:
            self.warnings.append(message)
            warnings.warn(message, MssmWarning, stacklevel=2)

    def end_after(self, error: SolverError) -> None:
        """Keep the answer and the bound so far after a back end has failed. Raise any other error again."""
        if isinstance(error, FaultError) or not self.blocks:
            raise error
        self.stats["solver_failure"] = str(error)
        self.warn(f"{error} The result holds the best answer and bound that were found before that.")

    @contextmanager
    def rounding_last(self) -> Iterator[None]:
        """Round the bound only after the block, so that rounding does not end a search for an LP's value."""
        self._rounds = False
        try:
            yield
        finally:
            self._rounds = True
            self._round()

    @contextmanager
    def upright(self) -> Iterator[None]:
        """Within the block, the problem and the incumbent are those of `problem.upright()`."""
        before, self.problem = self.problem, self.problem.upright()
        turn = Block.transposed if self.problem is not before else lambda block: block
        self.blocks = list(map(turn, self.blocks))
        try:
            yield
        finally:
            self.problem, self.blocks = before, list(map(turn, self.blocks))

    def record_progress(self, objective: float = -math.inf, bound: float = math.inf) -> None:
        """Trace the progress of a search that is still running. The result's own figures do not change."""
        if not self.has_answer:
            return
        last = self._trace[-1] if self._trace else TracePoint(0.0, -math.inf, math.inf)
        objective = max(objective, self.objective, last.objective)
        bound = max(objective, min(bound, self.bound, last.bound))
        now = self.budget.elapsed()
        if objective > raised(last.objective, _ROUNDING):
            self.budget.improved()
        elif bound >= last.bound or now < last.seconds * (1 + _TRACE_SPACING):
            return
        self._trace.append(TracePoint(now, objective, bound))
        if self.options.progress:
            self.options.progress(self._trace[-1])

    @property
    def progress(self) -> Sequence[TracePoint]:
        """The points since the first answer, with what running searches have reported."""
        return self._trace

    def trace(self) -> list[TracePoint]:
        """Return the points so far, clipped to the checked value and bound, and a last point for now."""
        points = [
            TracePoint(point.seconds, min(point.objective, self.objective), max(point.bound, self.bound))
            for point in self._trace
        ]
        return [*points, TracePoint(self.budget.elapsed(), self.objective, self.bound)]

    def _round(self) -> None:
        self._rounded = self._bound
        if self._rounds and not self._meets(self._bound):
            self._rounded = min(self._bound, self.problem.step.rounded_down(self._bound + self._error))

    def _meets(self, bound: float) -> bool:
        return bound <= self.objective + max(_ROUNDING * self._scale, self._error)

    def _weighed(self, blocks: Iterable[Block]) -> tuple[list[Block], float]:
        used = [block for block in blocks if not block.empty]
        fault = self.problem.fault(used)
        value = -math.inf if fault else self.problem.value(used)
        if value == -math.inf:
            raise FaultError(
                f"The method gave an invalid answer: {fault or 'it holds a forbidden cell'}. {self.blame}"
            )
        return used, value

    def _check(self) -> None:
        scale = self._scale or _CANCELLED * self.problem.positive_sum
        if self._bound < self.objective - max(_TOLERANCE * scale, _UNDERSHOOT * self._error):
            raise FalseBoundError(
                f"A bound of {self._bound:.10g} lies under an answer worth {self.objective:.10g}, "
                f"so it is false. {self.blame}"
            )
