"""The state of one solve. Methods hand it answers and bounds as they find them, so it can end at any time."""

import logging
import math
from collections.abc import Iterable, Sequence
from typing import Any

from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import SolverError
from mssm_mp.core.options import Options
from mssm_mp.core.problem import Problem
from mssm_mp.core.result import TracePoint, relative_gap
from mssm_mp.core.submatrix import Block

log = logging.getLogger("mssm_mp")

# Sums of the same cells in another order differ by about this share.
_ROUNDING = 1e-11
# A solver's tolerances can leave its bound this far below an answer. A bound that is lower still is false.
_TOLERANCE = 1e-6
# A slowly falling bound gets a new point in the trace only after the time has grown by this share.
TRACE_SPACING = 0.02


class Run:
    def __init__(self, problem: Problem, options: Options, budget: Budget | None = None) -> None:
        self.problem = problem
        self.options = options
        self.budget = budget or Budget(options.seconds, options.patience)
        self.blocks: list[Block] = []
        """The incumbent: the best answer found so far."""
        self.objective = 0.0
        self.stats: dict[str, Any] = {}
        """Figures for the result, such as `nodes` or `iterations`. They must be values that JSON can hold."""
        self.warnings: list[str] = []
        """What a reader of the saved result must know about how its answer was found."""
        self.cut_short = False
        """Set by a method that left work undone for lack of time, though it returns before the deadline."""
        self._bound = problem.positive_sum
        self._trace: list[TracePoint] = []
        self.record_progress()

    @property
    def bound(self) -> float:
        return self.objective if self._bound <= self.objective * (1 + _ROUNDING) else self._bound

    @property
    def gap(self) -> float:
        return relative_gap(self.objective, self.bound)

    @property
    def proved(self) -> bool:
        return self.gap <= self.options.gap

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
        return self._take(blocks, above=self.objective)

    def replace(self, blocks: Iterable[Block]) -> None:
        """Take a tidier form of the incumbent, which may be worth less only through rounding."""
        self._take(blocks, above=self.objective * (1 - _ROUNDING))

    def _take(self, blocks: Iterable[Block], above: float) -> bool:
        used = [block for block in blocks if not block.empty]
        fault = self.problem.fault(used)
        value = -math.inf if fault else self.problem.value(used)
        if value == -math.inf:
            raise SolverError(f"The method gave an invalid answer: {fault or 'it holds a forbidden cell'}.")
        if value <= above:
            return False
        self.blocks, self.objective = used, value
        self._check()
        self.record_progress()
        return True

    def tighten(self, bound: float) -> None:
        """Take a proved upper bound on the optimum."""
        if bound < self._bound:
            self._bound = max(bound, 0.0)
            self._check()
            self.record_progress()

    def record_progress(self, objective: float = 0.0, bound: float = math.inf) -> None:
        """Trace the progress of a search that is still running. The result's own figures do not change."""
        last = self._trace[-1] if self._trace else TracePoint(0.0, -math.inf, math.inf)
        objective = max(objective, self.objective, last.objective)
        bound = max(objective, min(bound, self.bound, last.bound))
        now = self.budget.elapsed()
        if objective > last.objective * (1 + _ROUNDING):
            self.budget.improved()
        elif bound >= last.bound or now < last.seconds * (1 + TRACE_SPACING):
            return
        self._trace.append(TracePoint(now, objective, bound))
        if self.options.progress:
            self.options.progress(self._trace[-1])

    @property
    def progress(self) -> Sequence[TracePoint]:
        """The points so far, with what running searches have reported."""
        return self._trace

    def trace(self) -> list[TracePoint]:
        """Return the points so far, clipped to the checked value and bound, and a last point for now."""
        points = [
            TracePoint(point.seconds, min(point.objective, self.objective), max(point.bound, self.bound))
            for point in self._trace
        ]
        return [*points, TracePoint(self.budget.elapsed(), self.objective, self.bound)]

    def _check(self) -> None:
        if self._bound < self.objective * (1 - _TOLERANCE):
            raise SolverError(
                f"A bound of {self._bound:.10g} lies under an answer worth {self.objective:.10g}, "
                "so it is false. Check your pricing oracle if you gave one, or try another --backend."
            )
