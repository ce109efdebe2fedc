"""Connects to a Dask cluster, or starts a local one that nobody else can use."""

import logging
import os
import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from multiprocessing import resource_tracker

import dask
from distributed import Client, LocalCluster, get_worker
from distributed.core import Status
from distributed.utils import silence_logging_cmgr

from mssm_mp.core.errors import SolverError

_LOOPBACK = "127.0.0.1"
_CONNECT_SECONDS = 10
# A terminal sends Ctrl-C to the workers too, but they must wait until we close them.
_IGNORE_CTRL_C = """import signal
signal.signal(signal.SIGINT, signal.SIG_IGN)
if hasattr(signal, "pthread_sigmask"):
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
"""
_LOCAL = {
    # Dask's web pages are open to every user of the machine.
    "distributed.scheduler.http.routes": [],
    "distributed.worker.http.routes": [],
    # Its profiler and monitors would take CPU time from the runs that we measure.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.admin.system-monitor.gil.enabled": False,
}


@contextmanager
def connect(scheduler: str | Client | None, workers: int) -> Iterator[Client]:
    """Connect to the Dask scheduler at this address. Without one, start `workers` local processes.

    A client is used as it is, and is left open.
    """
    if isinstance(scheduler, Client):
        yield scheduler
        return
    with ExitStack() as stack:
        # Dask logs a traceback for each lost connection. We report the loss in one line instead.
        stack.enter_context(silence_logging_cmgr(logging.CRITICAL))
        target = scheduler
        if scheduler is None:
            stack.enter_context(dask.config.set(_LOCAL))
            stack.enter_context(_environment_kept())
            with _ctrl_c_held():
                target = stack.enter_context(_local_cluster(workers))
        try:
            client = Client(target, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SolverError(
                f"Cannot reach a Dask scheduler at {scheduler}: {error}. Start one, or leave out --scheduler."
            ) from error
        with client:
            yield client


@contextmanager
def _environment_kept() -> Iterator[None]:
    """Dask passes OMP_NUM_THREADS and its like to a worker by setting them in our own process."""
    names = [*dask.config.get("distributed.nanny.pre-spawn-environ")]
    names += ["PYTHONHASHSEED", "DASK_PARENT", "__DASK_PARENT_PID"]
    before = {name: os.environ[name] for name in names if name in os.environ}
    try:
        yield
    finally:
        for name in set(names) - set(before):
            os.environ.pop(name, None)
        os.environ.update(before)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Hold Ctrl-C back. A worker that starts meanwhile inherits this, until it can ignore the signal."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # If it started with the first worker, it would let the signal through again.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _local_cluster(workers: int) -> LocalCluster:
    if not find_spec("cryptography"):
        raise SolverError('Local workers need the library cryptography. Run pip install "mssm-mp[studies]".')
    # Dask serves HTTP even with no dashboard, and on every interface unless it is given an address.
    web = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=_LOOPBACK,
        # Without these temporary TLS keys, any user of the machine could run code on the cluster.
        security=True,
        dashboard_address=None,
        scheduler_kwargs=web,
        memory_limit=0,
        preload=[_IGNORE_CTRL_C],
        silence_logs=logging.CRITICAL,
    )


def task_is_active() -> bool:
    """Tell a task whether anyone still waits for its result."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    return (
        task is not None
        and task.state != "cancelled"
        and worker.status not in (Status.closing, Status.closed)
    )
