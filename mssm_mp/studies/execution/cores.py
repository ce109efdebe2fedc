"""Reserves cores for each run. The locks are files, so all workers and studies of a user respect them."""

import getpass
import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import locket
import psutil

_SAMPLE_SECONDS = 0.03


@contextmanager
def claim_cores(count: int, while_waiting: Callable[[], None]) -> Iterator[list[int]]:
    """Wait until `count` cores are free of other runs, and reserve them. The least busy are preferred."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir()) / f"mssm-mp-cores-{user}"
    folder.mkdir(mode=0o700, exist_ok=True)
    while True:
        with ExitStack() as locks:
            held: list[int] = []
            for core in _idlest_first():
                with suppress(locket.LockError):
                    locks.enter_context(locket.lock_file(str(folder / str(core)), timeout=0, retry_period=0))
                    held.append(core)
                if len(held) == count:
                    yield sorted(held)
                    return
        while_waiting()
        time.sleep(0.1)


def _idlest_first() -> list[int]:
    load = dict(enumerate(psutil.cpu_percent(_SAMPLE_SECONDS, percpu=True)))
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else load
    return sorted(allowed, key=lambda core: (load.get(core, 0.0), core))
