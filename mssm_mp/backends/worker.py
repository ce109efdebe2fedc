"""The process that a solver runs in. It takes calls on standard input and answers on standard output."""

import os
import pickle
import queue
import threading
from contextlib import suppress
from functools import partial
from typing import IO, Any, NoReturn

from mssm_mp.backends import channel
from mssm_mp.core.errors import MssmError, SolverError

IDLE_SECONDS = 20.0
"""The process exits after this long without a call, which frees its memory."""


def serve() -> NoReturn:
    # Open this first: if the parent has no standard error, this file then takes its descriptor.
    nowhere = os.open(os.devnull, os.O_WRONLY)
    inward, outward = (open(os.dup(number), mode, buffering=0) for number, mode in ((0, "rb"), (1, "wb")))  # noqa: PTH123, SIM115
    # A solver log that the user turned on goes to standard error. The solver's own error output is discarded,
    # because we raise our own errors.
    os.dup2(2, 1)
    os.dup2(nowhere, 2)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(inward, calls), daemon=True).start()
    send = partial(_send, outward, threading.Lock())
    with suppress(queue.Empty):
        while True:
            send(_answer(calls.get(timeout=IDLE_SECONDS), send))
    os._exit(0)


def _listen(pipe: IO[bytes], calls: "queue.SimpleQueue[bytes]") -> NoReturn:
    """Queue the parent's calls. When the parent ends, the pipe closes and this process exits at once."""
    try:
        while True:
            calls.put(channel.receive(pipe))
    finally:
        os._exit(0)


def _send(pipe: IO[bytes], lock: threading.Lock, message: Any) -> None:
    with lock:
        channel.send(pipe, pickle.dumps(message))


def _answer(call: bytes, send: Any) -> BaseException | None:
    """Run one call, and return its last message: None for success, or else the error."""
    try:
        function, arguments = pickle.loads(call)
        function(*arguments, send)
    except MssmError as error:
        return error
    except MemoryError:
        return SolverError("The solver ran out of memory. Use --method auto or local-search.")
    except Exception as error:
        return SolverError(f"The solver failed: {type(error).__name__}: {error}. Try another --backend.")
    return None
