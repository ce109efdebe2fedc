import socket

import numpy as np
import pytest
from support.cluster import Cluster, two_workers, wait_until
from support.matrices import EXAMPLE, PUBLIC


@pytest.fixture(scope="session")
def cluster(tmp_path_factory):
    with two_workers(tmp_path_factory.mktemp("cluster")) as started:
        yield started


@pytest.fixture
def own_cluster(tmp_path_factory):
    """It has no worker yet, and gives up on a task when the second worker leaves under it."""
    started = Cluster(tmp_path_factory.mktemp("cluster"), DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="1")
    yield started
    started.close()


@pytest.fixture
def until():
    return wait_until


@pytest.fixture
def closed_port():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield closed.getsockname()[1]


@pytest.fixture(autouse=True)
def no_download(monkeypatch, tmp_path, closed_port):
    monkeypatch.setenv("MSSM_MP_DATA", str(PUBLIC if PUBLIC.is_dir() else tmp_path))
    monkeypatch.setenv("MSSM_MP_MIRROR", f"http://127.0.0.1:{closed_port}")
    monkeypatch.setenv("MSSM_MP_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Writes a study beside `example.tsv`. Its paths are relative, so they mean nothing to a worker."""
    from mssm_mp.studies.run import Study

    monkeypatch.chdir(tmp_path)
    np.savetxt("example.tsv", EXAMPLE, "%g", "\t")

    def write(text, size="full"):
        (tmp_path / "study.toml").write_text(text, encoding="utf-8")
        return Study("study.toml", "out", size)

    return write
