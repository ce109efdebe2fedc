"""Ends a run with no time limit once neither its answer nor its bound promises to move."""

import math
from bisect import bisect_right
from collections.abc import Sequence

from mssm_mp.core.result import TracePoint, relative_gap
from mssm_mp.core.run import Run

# A run always gets this long, and this much more for each cell, before it is judged.
_FIRST_SECONDS = 10.0
_SECONDS_PER_CELL = 1e-7
# Near a proof the bound falls in steps, one for each exact pricing. So a run with such a gap gets longer.
_SMALL_GAP, _SECONDS_WITH_SMALL_GAP = 0.1, 16.0
# Progress is measured over this last share of the time so far.
_WINDOW = 0.3
# An answer that improves by less than this share is no longer moving.
_SMALLEST_GAIN = 1e-4


def stop_when_stalled(run: Run) -> None:
    budget, cells = run.budget, run.problem.weights.size
    budget.stop_rule = lambda: has_stalled(run.progress, budget.elapsed(), run.options.seconds, cells)


def has_stalled(trace: Sequence[TracePoint], now: float, time_limit: float, cells: int) -> bool:
    """Tell whether the answer has stopped improving, and the gap closes too slowly for a proof in time."""
    latest = trace[-1]
    gap = relative_gap(latest.objective, latest.bound)
    if now < (_SECONDS_WITH_SMALL_GAP if gap < _SMALL_GAP else _FIRST_SECONDS) + _SECONDS_PER_CELL * cells:
        return False
    since = (1 - _WINDOW) * now
    before = trace[max(bisect_right(trace, since, key=lambda point: point.seconds) - 1, 0)]
    if not latest.objective or latest.objective > before.objective * (1 + _SMALLEST_GAIN):
        return False
    closed = relative_gap(before.objective, before.bound) - gap
    if gap < _SMALL_GAP:
        return closed * (time_limit - now) / (now - since) < gap
    # Far from a proof, a search closes about the same part of the gap each time that its work doubles.
    return closed * math.log(time_limit / now) / math.log(now / since) < gap
