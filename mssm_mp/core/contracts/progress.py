"""How a user follows a solve while it runs."""

from typing import Protocol

from mssm_mp.core.result import TracePoint


class ProgressCallback(Protocol):
    def __call__(self, point: TracePoint, /) -> object:
        """See a new point of the trace: a better answer, or a lower bound.

        The search waits for this function, so it should be quick. What it returns is ignored.
        """
