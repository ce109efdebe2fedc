"""Runs the parts of a proof as Dask tasks."""

import math
import pickle
import queue
import sys
import tempfile
import threading
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from time import monotonic
from typing import Any, Self

import cloudpickle
from distributed import Client, Future, KilledWorker, WorkerPlugin, get_worker

from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import InputError, MssmError, SolverError
from mssm_mp.core.options import ColgenOptions, Options
from mssm_mp.core.problem import Problem
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.methods.long_proof.parts import ProofPart, Remainder, SplitSearch
from mssm_mp.remote.cluster import connect, task_is_active
from mssm_mp.remote.parcel import Parcel
from mssm_mp.remote.sources import sources_of

_POLL_SECONDS = 0.1
# The workers are counted again after this long.
_COUNT_SECONDS = 0.5
# After a stop, the tasks get this long to hand in what they have.
_GRACE_SECONDS = 2.0
# Dask gives up on a task once four workers have left under it. The part is then sent again, this often.
_MOST_ROUNDS = 5
# The problem holds all that the other options state.
_SENT = (ColgenOptions.names() - {"callback", "certificate"}) | {"k", "backend", "gap", "seed"}
_ADDED_UP = ("nodes", "iterations", "misprices", "cuts", "oracle_calls", "explicit_columns", "oracles")
_ADDED_UP_SECONDS = ("master_seconds", "pricing_seconds", "heuristic_seconds")
_LOST = "The connection to the Dask scheduler was lost."
_CONNECTION_ERRORS = (OSError, RuntimeError, AttributeError, CancelledError)

Returned = tuple[ProofPart, Remainder, float]
"""A part, what is left of it, and the seconds that this took."""


@dataclass(frozen=True)
class _TaskReport:
    remainder: Remainder
    seconds: float
    blocks: list[Block]
    stats: dict[str, Any]
    warnings: list[str]


class _SharedJob(WorkerPlugin):
    """What all parts of one proof share. Dask sends it once to each worker, also to one that joins later."""

    def __init__(self, run: Run, search: SplitSearch) -> None:
        self.name = f"mssm-mp-proof-{uuid.uuid4().hex}"
        options = {name: value for name, value in run.options.given().items() if name in _SENT}
        options["threads"] = run.options.threads or 1
        self._parcel = Parcel.of(sources_of(options, Path.cwd()))
        try:
            # As bytes, a user's function is not loaded by the scheduler, nor before its files are in place.
            self._content = cloudpickle.dumps((type(search), run.problem, options))
        except Exception as error:
            raise InputError(
                f"Cannot send your functions to the workers: {error}. Name each as file.py:name."
            ) from error

    def setup(self, worker: Any) -> None:
        self.stopped, self._lock = False, threading.Lock()
        self._opened: tuple[type[SplitSearch], Problem, Options] | None = None
        self._folder = tempfile.TemporaryDirectory(dir=worker.local_directory, ignore_cleanup_errors=True)

    def teardown(self, worker: Any) -> None:
        self.stopped = True
        sys.path[:] = [place for place in sys.path if not place.startswith(self._folder.name)]
        self._folder.cleanup()

    def opened(self) -> tuple[type[SplitSearch], Problem, Options]:
        with self._lock:
            if self._opened is None:
                folder = Path(self._folder.name)
                self._parcel.unpack(folder).import_from(folder)
                kind, problem, options = pickle.loads(self._content)
                self._opened = kind, problem, Options(**self._parcel.located(options, folder))
            return self._opened


def _task(
    name: str, part: ProofPart, seconds: float, left: float, incumbent: list[Block]
) -> _TaskReport | None:
    """Work on one part. Return None if the proof has ended already."""
    if (job := get_worker().plugins.get(name)) is None:
        return None
    kind, problem, options = job.opened()
    run = Run(problem, options, Budget(left))
    run.budget.stop_rule = lambda: job.stopped or not task_is_active()
    run.attempt(incumbent)
    remainder = kind.on_worker(run).work(part, seconds)
    return _TaskReport(remainder, run.budget.elapsed(), run.blocks, run.stats, run.warnings)


class Workers:
    """A context manager. Once it is left, no task of this proof goes on."""

    def __init__(self, run: Run, search: SplitSearch) -> None:
        self._run, self._job = run, _SharedJob(run, search)
        self._stack = ExitStack()
        self._client: Client | None = None
        self._sent: dict[Future, ProofPart] = {}
        self._ended: queue.SimpleQueue[Future] = queue.SimpleQueue()
        self._rounds: Counter[ProofPart] = Counter()
        self._counted = -math.inf
        self._registered = False
        self.count = 0
        """How many tasks the cluster can run at once."""

    def __enter__(self) -> Self:
        # A wrong address should show at once. Local workers are started only if the proof needs them.
        if self._run.options.scheduler is not None:
            self._connected()
        return self

    def __exit__(self, *_: object) -> None:
        with self._stack:
            self._withdraw()
            for future in self._sent:
                future.release()

    @property
    def busy(self) -> set[ProofPart]:
        return set(self._sent.values())

    def connect(self) -> None:
        """Make sure that the cluster has the job, and keep `count` up to date."""
        client = self._connected()
        try:
            if not self._registered:
                self._registered = True
                client.register_plugin(self._job, name=self._job.name)
            if monotonic() >= self._counted + _COUNT_SECONDS:
                self.count, self._counted = sum(client.nthreads().values()), monotonic()
        except _CONNECTION_ERRORS as error:
            raise SolverError(_LOST) from error
        except Exception as error:
            raise _failed(error) from error
        self._run.stats["workers"] = max(self.count, self._run.stats.get("workers", 0))

    def submit(self, part: ProofPart, seconds: float) -> None:
        run = self._run
        # The run's own deadline ends the tasks. This one only tells their searches how much time there is.
        left = run.budget.left() + _GRACE_SECONDS
        # Dask would search the plain arguments for tasks of its own.
        task = partial(_task, self._job.name, part, seconds, left, run.blocks)
        try:
            future = self._connected().submit(task, key=f"part-{uuid.uuid4().hex}", retries=2)
        except Exception as error:
            raise SolverError(_LOST) from error
        self._sent[future] = part
        future.add_done_callback(self._ended.put)

    def returned(self) -> Iterator[Returned]:
        """Wait a moment for a task to end. Its answer is in the run before its remainder is yielded."""
        try:
            future = self._ended.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            return
        part = self._sent[future]
        try:
            report = future.result(timeout=_GRACE_SECONDS)
        except TimeoutError:
            # The worker died with the result, and Dask runs the task again.
            self._ended.put(future)
            return
        except KilledWorker as error:
            report, self._rounds[part] = None, self._rounds[part] + 1
            if self._rounds[part] == _MOST_ROUNDS:
                raise SolverError(
                    "One part was started many times, and each time its worker died. "
                    "Check the workers' memory and logs."
                ) from error
        except CancelledError as error:
            raise SolverError(_LOST) from error
        except MssmError:
            raise
        except Exception as error:
            raise _failed(error) from error
        del self._sent[future]
        future.release()
        if report:
            self._take(report)
            yield part, report.remainder, report.seconds

    def stopped(self) -> Iterator[Returned]:
        """Tell the tasks to stop, and yield what they hand in soon enough."""
        self._withdraw()
        end = monotonic() + _GRACE_SECONDS
        while self._sent and not self._run.proved and monotonic() < end:
            yield from self.returned()

    def _connected(self) -> Client:
        if self._client is None:
            options = self._run.options
            self._client = self._stack.enter_context(connect(options.scheduler, options.workers or 0))
        return self._client

    def _withdraw(self) -> None:
        if self._registered:
            self._registered = False
            with suppress(Exception):
                self._connected().unregister_worker_plugin(self._job.name)

    def _take(self, report: _TaskReport) -> None:
        self._run.attempt(report.blocks)
        for message in report.warnings:
            self._run.warn(message)
        names = report.stats.keys() & {*_ADDED_UP, *_ADDED_UP_SECONDS}
        _add(self._run.stats, {name: report.stats[name] for name in names})


def _add(total: dict[str, Any], more: dict[str, Any]) -> None:
    for name, value in more.items():
        if isinstance(value, dict):
            _add(total.setdefault(name, {}), value)
        else:
            total[name] = total.get(name, 0) + value


def _failed(error: Exception) -> SolverError:
    return SolverError(
        f"A worker failed ({type(error).__name__}: {error}). The whole cluster needs this version of "
        "mssm-mp, and your own code must be installed there or be named as file.py:name."
    )
