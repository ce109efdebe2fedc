"""The supervisor is a process beside each Dask worker. It starts each run as a child process and watches it.

The worker cannot do this itself, because it is a daemon process with threads and may not fork. A forked run
also inherits the supervisor's imports, which saves time. Each line of standard input names a folder that
holds a job.
"""

import multiprocessing
import os
import pickle
import shutil
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from time import monotonic, sleep
from typing import Any

import psutil

from mssm_mp.core.budget import ENDING_SIGNALS
from mssm_mp.core.errors import MssmError
from mssm_mp.core.files import atomic
from mssm_mp.core.processes import ProcessTree, is_alive
from mssm_mp.core.versions import versions
from mssm_mp.studies.execution.cores import claim_cores
from mssm_mp.studies.execution.job import StudyJob

JOB_FILE, OUTCOME_FILE, _LOG_FILE = "job.pickle", "outcome.pickle", "log.txt"
_POLL_SECONDS = 0.1
_CLOSING_SECONDS = 2.0
_SOLVING = "solving"
_PROCESSES: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")

Outcome = dict[str, Any]


class AbandonedError(Exception):
    """The run was cancelled, or its worker has ended, so its outcome is no longer needed."""


def failure(kind: str, message: str) -> Outcome:
    """Return the outcome of a failed run. `kind` is `error`, `crash`, `overrun` or `memory`."""
    return {"failure": {"kind": kind, "message": message}}


def main() -> None:
    # A cluster's scheduler signals every process of a job. This one ends when its worker does.
    for number in ENDING_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    # On Windows, our parent may be a launcher, and a dead parent keeps its place.
    worker = psutil.Process(int(sys.argv[1]))
    for line in sys.stdin:
        folder = Path(line.rstrip("\n"))

        def check(folder: Path = folder) -> None:
            if not is_alive(worker) or not (folder / JOB_FILE).exists():
                raise AbandonedError

        try:
            outcome = _supervise(pickle.loads((folder / JOB_FILE).read_bytes()), folder, check)
            with atomic(folder / OUTCOME_FILE) as temporary:
                temporary.write_bytes(pickle.dumps(outcome))
        except AbandonedError:
            shutil.rmtree(folder, ignore_errors=True)
        except (OSError, MssmError):
            # A worker that gives up a run removes its folder, and may do so between two checks.
            if (folder / JOB_FILE).exists():
                raise
            shutil.rmtree(folder, ignore_errors=True)


def _supervise(job: StudyJob, folder: Path, check: Callable[[], None]) -> Outcome:
    job.preload()
    with claim_cores(job.options["threads"], while_waiting=check) as cores:
        started = monotonic()
        receiver, sender = _PROCESSES.Pipe(duplex=False)
        child = _PROCESSES.Process(target=_child, args=(job, folder, cores, sender))
        child.start()
        sender.close()
        processes = ProcessTree(child.pid)
        try:
            outcome = _watch(job, receiver, child, processes, check)
        finally:
            processes.kill()
            child.join()
            receiver.close()
    if outcome is None and -child.exitcode in ENDING_SIGNALS:
        # If the worker got the same signal and is closing, the run did not crash.
        sleep(_CLOSING_SECONDS)
        check()
    outcome = outcome or _crash(child.exitcode, folder)
    return {"versions": versions(), "cores": cores, "wall_seconds": monotonic() - started} | outcome


def _watch(
    job: StudyJob, receiver: Connection, child: BaseProcess, processes: ProcessTree, check: Callable[[], None]
) -> Outcome | None:
    """Wait for the run's outcome, and enforce its limits. Return None if it dies without sending one."""
    deadline = float("inf")
    while True:
        alive = child.is_alive()
        if receiver.poll(_POLL_SECONDS):
            try:
                message = receiver.recv()
            except (EOFError, OSError):
                child.join(1)
                return None
            if message != _SOLVING:
                return message
            deadline = monotonic() + job.options["time_limit"] + job.grace
        elif not alive:
            return None
        check()
        processes.watch()
        if monotonic() > deadline:
            return failure(
                "overrun",
                f"The run was stopped {job.grace:g} s past its time limit. "
                "To wait longer, raise grace in the study file.",
            )
        if job.memory_limit and processes.gigabytes() > job.memory_limit:
            return failure(
                "memory",
                f"The run was stopped because it took more than {job.memory_limit:.3g} GB. "
                "To allow more, raise memory_limit in the study file.",
            )


def _crash(exit_code: int, folder: Path) -> Outcome:
    how = (
        f"exit status {exit_code}"
        if exit_code >= 0
        else f"signal {-exit_code} ({signal.strsignal(-exit_code)})"
    )
    message = f"The run's process ended with {how} before it gave an answer."
    if exit_code == -9:
        message += " The system often sends this signal when memory runs out."
    with suppress(OSError, IndexError):
        last_line = (folder / _LOG_FILE).read_text(errors="replace").strip().splitlines()[-1]
        message += f" The last line that it printed was: {last_line[:300]}"
    return failure("crash", message)


def _child(job: StudyJob, folder: Path, cores: list[int], sender: Connection) -> None:
    for number in ENDING_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    try:
        with (folder / _LOG_FILE).open("wb") as log:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(log.fileno(), stream.fileno())
    except FileNotFoundError:
        return  # The run was abandoned, and its folder is gone.
    if sys.platform == "linux":
        os.sched_setaffinity(0, cores)
        # If memory runs out between two checks, the kernel should kill this process first.
        with suppress(OSError):
            Path("/proc/self/oom_score_adj").write_text("1000")
    try:
        job.warm_up()
        loaded = job.load(folder)
        sender.send(_SOLVING)
        outcome = job.perform(folder, *loaded)
    except MemoryError:
        outcome = failure("memory", "The run asked for more memory than the machine could give.")
    except Exception as error:
        message = str(error) if isinstance(error, MssmError) else traceback.format_exception_only(error)[-1]
        # The user knows a file by its name, and not by the folder that it was copied to.
        for place in (*(folder / role for role in job.parcel.files), folder):
            message = message.replace(f"{place}{os.sep}", "")
        outcome = failure("error", message.strip())
    sender.send(outcome)


if __name__ == "__main__":
    main()
