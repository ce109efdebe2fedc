"""The time that a solve may take, and the other reasons to stop."""

import math
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from time import monotonic


class Budget:
    """A time limit that counts down from its creation. A part of a budget never outlasts the whole."""

    def __init__(
        self, seconds: float = math.inf, patience: float | None = None, parent: "Budget | None" = None
    ) -> None:
        self._started = self._improved = monotonic()
        self._deadline = self._started + seconds
        self._patience = patience
        self._parent = parent
        self._interrupted = False
        self.stop_rule: Callable[[], bool] | None = None
        """Ends the budget for good, the first time that it returns True."""
        self.stopped_by_rule = False

    def elapsed(self) -> float:
        return monotonic() - self._started

    def left(self) -> float:
        """Return the seconds to the deadline, or 0 if the patience, the stop rule or Ctrl-C ended it."""
        now = monotonic()
        if self._interrupted or (self._patience is not None and now - self._improved > self._patience):
            return 0.0
        if self.stopped_by_rule or (self.stop_rule and now < self._deadline and self.stop_rule()):
            self.stopped_by_rule = True
            return 0.0
        own = max(0.0, self._deadline - now)
        return min(own, self._parent.left()) if self._parent else own

    def part(
        self, share: float = 1.0, *, at_most: float = math.inf, patience: float | None = None
    ) -> "Budget":
        """Return a budget with this share of the time to the deadline."""
        # This does not use left(), because a part that patience or Ctrl-C ends must not count as expired.
        return Budget(min(max(0.0, self._deadline - monotonic()) * share, at_most), patience, self)

    @property
    def expired(self) -> bool:
        """Whether its own deadline has passed."""
        return monotonic() >= self._deadline

    @property
    def interrupted(self) -> bool:
        return self._interrupted or (self._parent is not None and self._parent.interrupted)

    def interrupt(self) -> None:
        self._interrupted = True

    def improved(self) -> None:
        """Note that a better answer was found, so that the patience starts again."""
        self._improved = monotonic()

    def drop_patience(self) -> None:
        """Ignore the patience, for a method that gives it another meaning."""
        self._patience = None

    def catching_ctrl_c(self) -> AbstractContextManager[None]:
        """Let Ctrl-C end the budget, so that the method can return what it has. A second Ctrl-C raises."""

        def handle(*_: object) -> None:
            if self._interrupted:
                raise KeyboardInterrupt
            self.interrupt()

        return _on_ctrl_c(handle)


def ctrl_c_raises() -> AbstractContextManager[None]:
    """Let Ctrl-C raise as usual. A user's code needs this, because it does not watch the budget."""
    return _on_ctrl_c(signal.default_int_handler)


@contextmanager
def _on_ctrl_c(handler: Callable[..., object]) -> Iterator[None]:
    # Only the main thread may set a handler, and one that was set outside Python cannot be put back.
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
