"""The time that a solve may take, and the other reasons to stop."""

import math
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from time import monotonic
from types import FrameType

ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
"""What a cluster's scheduler sends to end a job, and what a terminal sends when it is closed."""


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

    @contextmanager
    def catching_ctrl_c(self, *, once_searching: bool = False) -> Iterator[None]:
        """Let Ctrl-C end the budget, so that the method can return what it has. A second Ctrl-C raises.

        Where such blocks are nested, Ctrl-C ends the budgets of all, also of those that begin later. With
        `once_searching`, it raises as usual until the first of those has begun, as there is nothing to keep.
        """
        outer = _catchers.innermost
        if outer:
            outer.armed = True
            self._interrupted |= outer.budget.interrupted
        try:
            _catchers.innermost = catcher = _Catcher(self, armed=not once_searching)
            with _handling(signal.SIGINT, catcher):
                yield
        finally:
            _catchers.innermost = outer
            if outer and self._interrupted:
                outer.budget.interrupt()


@dataclass
class _Catcher:
    budget: Budget
    armed: bool
    pressed: bool = False

    def __call__(self, number: int, _: object) -> None:
        again, self.pressed = self.pressed and number == signal.SIGINT, True
        self.budget.interrupt()
        if again or not self.armed:
            raise KeyboardInterrupt


class _Catchers(threading.local):
    innermost: _Catcher | None = None


_catchers = _Catchers()


def raise_lost_ctrl_c() -> None:
    """Raise a Ctrl-C again that a library has swallowed, as one may in a callback or while it loads."""
    catcher = _catchers.innermost
    if catcher and catcher.pressed and not catcher.armed:
        raise KeyboardInterrupt


@contextmanager
def ending_as_ctrl_c() -> Iterator[None]:
    """Treat SIGTERM and SIGHUP as a first Ctrl-C. One that is ignored, as under `nohup`, stays ignored."""
    latest, owner = -math.inf, os.getpid()

    def forward(number: int, frame: FrameType | None) -> None:
        nonlocal latest
        # A process that a user's code forks inherits this handler, and must still end when it is told to.
        if os.getpid() != owner:
            os._exit(128 + number)
        # A scheduler or a shell may send one request twice: to the process, and to its group.
        repeated, latest = monotonic() < latest + 1.0, monotonic()
        if not repeated:
            handler = signal.getsignal(signal.SIGINT)
            (handler if callable(handler) else signal.default_int_handler)(number, frame)

    def report(lost: "sys.UnraisableHookArgs") -> None:
        # Python drops a Ctrl-C that comes in a finaliser. The budget remembers it, so it needs no traceback.
        if not issubclass(lost.exc_type, KeyboardInterrupt):
            usual(lost)

    with ExitStack() as stack:
        usual, sys.unraisablehook = sys.unraisablehook, report
        stack.callback(setattr, sys, "unraisablehook", usual)
        for number in ENDING_SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:
                stack.enter_context(_handling(number, forward))
        yield


def ctrl_c_raises() -> AbstractContextManager[None]:
    """Let Ctrl-C raise as usual. A user's code needs this, because it does not watch the budget."""
    return _handling(signal.SIGINT, signal.default_int_handler)


@contextmanager
def _handling(number: int, handler: Callable[..., object]) -> Iterator[None]:
    # Only the main thread may set a handler, and one that was set outside Python cannot be put back.
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(number) is None:
        yield
        return
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)
