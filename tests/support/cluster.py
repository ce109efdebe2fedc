import json
import subprocess
import sys
import time
from contextlib import closing, contextmanager

from support.command import ENVIRONMENT

ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


class Cluster:
    """A real scheduler and its workers, in a folder of their own."""

    def __init__(self, folder, **environment):
        self.folder, self.processes, self._environment = folder, [], environment
        announcement = folder / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", announcement)
        wait_until(lambda: announcement.exists() and announcement.read_text().endswith("}"))
        self.address = json.loads(announcement.read_text())["address"]

    def add_worker(self):
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny")

    def close(self):
        for process in self.processes:
            process.kill()
            process.wait()

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *map(str, arguments), *ON_LOOPBACK]
        environment = ENVIRONMENT | self._environment | {"TMPDIR": str(self.folder)}
        self.processes.append(
            subprocess.Popen(command, cwd=self.folder, env=environment, stderr=subprocess.DEVNULL)
        )
        return self.processes[-1]


@contextmanager
def two_workers(folder):
    """A cluster whose two workers have joined."""
    from distributed import Client

    with closing(Cluster(folder)) as cluster:
        cluster.add_worker()
        cluster.add_worker()
        with Client(cluster.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield cluster
