"""Makes sure that standard output holds only the answer."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress

_PLAIN_SIGNS = str.maketrans({"×": "x", "−": "-", "–": "-", "²": "^2", "…": "..."})


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Send to standard error whatever an oracle, a solver or a child process prints inside the block."""
    _flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _flush()
        os.dup2(saved, 1)
        os.close(saved)


def show(text: str) -> None:
    """Print text to standard output.

    A character that the terminal lacks, or a pipe that closes early, raises no error. The result still has to
    be saved afterwards.
    """
    encoding = sys.stdout.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.translate(_PLAIN_SIGNS)
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _flush() -> None:
    sys.stdout.flush()
    with suppress(OSError, TypeError, AttributeError):  # Windows has no C library by this name.
        ctypes.CDLL(None).fflush(None)
