"""Keeps standard output for the answer."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress

_PLAIN_SIGNS = str.maketrans({"×": "x", "−": "-", "–": "-", "²": "^2", "…": "..."})


@contextmanager
def only_our_output() -> Iterator[None]:
    """What an oracle, a solver or a child process prints meanwhile goes to standard error."""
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
    """Neither a character that the terminal lacks nor a pipe that closes early may stop the saving."""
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
