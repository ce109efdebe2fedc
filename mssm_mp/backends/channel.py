"""Sends messages through an unbuffered pipe.

A buffered pipe has a lock, which can stay locked for ever after a fork or at exit.
"""

from typing import IO

_HEADER = 8


def send(pipe: IO[bytes], message: bytes) -> None:
    rest = memoryview(len(message).to_bytes(_HEADER) + message)
    while rest:
        rest = rest[pipe.write(rest) :]


def receive(pipe: IO[bytes]) -> bytes:
    """Return the next message. Raise EOFError if the other end of the pipe is closed."""
    return _read(pipe, int.from_bytes(_read(pipe, _HEADER)))


def _read(pipe: IO[bytes], size: int) -> bytes:
    pieces = []
    while size:
        pieces.append(pipe.read(min(size, 1 << 20)))
        if not pieces[-1]:
            raise EOFError
        size -= len(pieces[-1])
    return b"".join(pieces)
