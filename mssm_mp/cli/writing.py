"""Writes a command's output files."""

from collections.abc import Callable, Sequence

from mssm_mp.cli.messages import say
from mssm_mp.core.errors import InputError

Writer = tuple[str, Callable[[str], None]]
"""A path, and the function that writes to it."""


def write_all(writers: Sequence[Writer], announce: bool) -> None:
    """Write every file, even if some fail, and then report all the failures together."""
    failures = []
    for path, write in writers:
        try:
            write(path)
        except InputError as error:
            failures.append(str(error))
        else:
            if announce:
                say(f"Wrote {path}")
    if failures:
        raise InputError(" ".join(failures))
