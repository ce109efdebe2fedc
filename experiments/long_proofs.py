"""What checkpoints cost, what two workers gain, and a simulation of many workers.

    python experiments/long_proofs.py [timed] [simulated] [exact] [branch-and-price]

`timed` runs the command line, and needs two idle cores. `simulated` goes by CPU time, and needs one.
"""

import heapq
import json
import subprocess
import sys
import tempfile
import time
from functools import partialmethod
from pathlib import Path
from unittest.mock import patch

import numpy as np
from common import header, row

import mssm_mp
from mssm_mp.methods.long_proof import columns, nodes, proof

# The shape of a matrix of N(0, 1) cells, and K.
INSTANCES = {"exact": ((400, 54), 1), "branch-and-price": ((160, 12), 4)}
WORKERS = (2, 16, 64, 256)
# What Dask takes to bring a task to a worker and its result back, and to pass one task through its scheduler.
LATENCY, DISPATCH = 0.01, 0.001


def instance(method):
    shape, k = INSTANCES[method]
    return np.random.default_rng(1).normal(size=shape), k


def timed(methods):
    header("method", "plain", "with checkpoints", "two workers", "speed-up", "rest after a kill at 80%")
    for method in methods:
        weights, k = instance(method)
        with tempfile.TemporaryDirectory() as folder:
            np.save(path := Path(folder, "matrix.npy"), weights)
            command = [sys.executable, "-m", "mssm_mp", "solve", path, "-k", str(k), "--json"]
            command += ["--threads", "1", "--time-limit", "inf"]
            plain, best = _seconds(command)
            saving, _ = _seconds([*command, "--checkpoint", Path(folder, "whole")], best)
            two, _ = _seconds([*command, "--workers", "2"], best)
            command += ["--checkpoint", Path(folder, "killed")]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                time.sleep(0.8 * saving)
                process.kill()
            rest, _ = _seconds(command, best)
        cost = f"{saving:.1f} s ({saving / plain - 1:+.0%})"
        row(method, f"{plain:.1f} s", cost, f"{two:.1f} s", f"{plain / two:.2f}", f"{rest / saving:.0%}")


def _seconds(command, best=None):
    started = time.perf_counter()
    result = json.loads(subprocess.check_output(command))
    assert result["status"] == "optimal"
    assert best is None or abs(result["objective"] - best) <= 1e-6 * best
    return time.perf_counter() - started, result["objective"]


def simulated(methods):
    header(
        "method", "plain", "start", "tasks", "their sum", "longest chain", *(f"{n} workers" for n in WORKERS)
    )
    for method in methods:
        weights, k = instance(method)
        started = time.process_time()
        best = mssm_mp.solve(weights, k, threads=1, time_limit=np.inf).objective
        plain = time.process_time() - started
        start, tasks = _recorded(weights, k, best)
        total, chain = sum(seconds for seconds, _ in tasks.values()), _replayed(tasks, len(tasks))
        times = (f"{seconds:.1f} s" for seconds in (plain, start, total, chain))
        speed_ups = (f"{plain / (start + _replayed(tasks, count)):.1f}" for count in WORKERS)
        row(method, next(times), next(times), len(tasks), *times, *speed_ups)


def _recorded(weights, k, best):
    """Run a proof, with its parts cut as for the most workers. Return the start's time, and the tasks.

    Each task is a part, with its CPU time and the parts that it leaves.
    """
    tasks, choose, came_back = {}, proof._Proof._next, proof._Proof._came_back

    def noted(self, part, remainder, seconds):
        tasks[part] = seconds, remainder.parts
        came_back(self, part, remainder, seconds)

    started = time.process_time()
    with (
        patch.object(proof._Proof, "_next", lambda self, busy, workers: choose(self, busy, max(WORKERS))),
        patch.object(proof._Proof, "_came_back", noted),
        patch.object(proof, "clock", time.process_time),
        patch.object(columns, "clock", time.process_time),
        patch.object(nodes, "clock", time.process_time),
        # A node that is sent to a worker has only its parent's sets as a warm start.
        patch.object(nodes, "MOST_WARM_NODES", 0),
        patch.object(
            nodes.NodesSearch, "__init__", partialmethod(nodes.NodesSearch.__init__, width=nodes._WIDTH)
        ),
        tempfile.TemporaryDirectory() as folder,
    ):
        result = mssm_mp.solve(weights, k, threads=1, time_limit=np.inf, checkpoint=folder)
    assert result.status == "optimal"
    assert abs(result.objective - best) <= 1e-6 * best
    return time.process_time() - started - sum(seconds for seconds, _ in tasks.values()), tasks


def _replayed(tasks, workers):
    """Return the time that these workers need, if a task can begin once its parent has come back."""
    places = {part: place for place, part in enumerate(tasks)}
    later = {child for _, children in tasks.values() for child in children}
    ready = [(place, part) for part, place in places.items() if part not in later]
    running, now = [], 0.0
    while ready or running:
        while ready and len(running) < workers:
            place, part = heapq.heappop(ready)
            now += DISPATCH
            heapq.heappush(running, (now + LATENCY + tasks[part][0], place, part))
        end, _, part = heapq.heappop(running)
        now = max(now, end)
        for child in tasks[part][1]:
            if child in tasks:
                heapq.heappush(ready, (places[child], child))
    return now


if __name__ == "__main__":
    asked = set(sys.argv[1:])
    for benchmark in [own for own in (timed, simulated) if own.__name__ in asked] or (timed, simulated):
        benchmark([method for method in INSTANCES if method in asked] or INSTANCES)
