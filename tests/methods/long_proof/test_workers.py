import os
import signal

import pytest
from rich.console import Console
from support.cluster import Cluster, two_workers, wait_until
from support.enumeration import optimum
from support.whole_problems import random_problem

from mssm_mp import MssmWarning, SolverError, solve
from mssm_mp.cli.progress import ProgressLine
from mssm_mp.core.contracts.progress import ProofPoint

distributed = pytest.importorskip("distributed")

ORACLE = """
import os, pathlib
import distributed
from beside import exact

def price(request, deed=None, mark=None):
    try:
        distributed.get_worker()
    except ValueError:
        return exact(request)
    if deed == "fail":
        raise RuntimeError("on purpose")
    try:
        pathlib.Path(mark).touch(exist_ok=False)
    except FileExistsError:
        return exact(request)
    os.kill(os.getpid(), 9)
"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with two_workers(tmp_path_factory.mktemp("cluster")) as started:
        yield started


@pytest.fixture
def client(cluster):
    with distributed.Client(cluster.address, set_as_default=False) as connected:
        connected.wait_for_workers(2, timeout=120)
        yield connected


@pytest.fixture
def oracle(tmp_path):
    """A file that imports its neighbour. The workers run in another folder."""
    (tmp_path / "beside.py").write_text("from mssm_mp.pricing import oracle\nexact = oracle('auto')\n")
    (tmp_path / "mine.py").write_text(ORACLE)
    return f"{tmp_path / 'mine.py'}:price"


def is_idle(client):
    def left(dask_worker):
        return dask_worker.state.executing_count + sum("mssm" in name for name in dask_worker.plugins)

    return not any(client.run(left).values()) and not any(client.processing().values())


@pytest.mark.filterwarnings("ignore::mssm_mp.MssmWarning")
@pytest.mark.usefixtures("no_start")
def test_costs_and_a_users_constraints_on_workers(client):
    parts = 0
    for seed in range(15):
        problem = random_problem(seed, linking=False, rules=True)
        problem.keywords["k"] = 1
        result = problem.solve(scheduler=client)
        parts += result.stats["parts"] if result else 0
    assert parts > 15


@pytest.mark.filterwarnings("ignore::mssm_mp.MssmWarning")
def test_linking_on_workers(client, monkeypatch):
    monkeypatch.setattr("mssm_mp.methods.root.improve", lambda *_, **__: None)
    results = [random_problem(seed).solve(scheduler=client) for seed in range(30)]
    assert sum(result.stats["parts"] for result in results if result) > 0


def test_a_worker_that_is_killed_loses_no_part(cluster, client, branching, oracle, tmp_path):
    mark, best = tmp_path / "killed", solve(branching, 4).objective
    pricing = f"{oracle}(mark={str(mark)!r})"
    try:
        result = solve(branching, 4, scheduler=cluster.address, pricing=pricing, time_limit=600)
    finally:
        if mark.exists():
            cluster.add_worker()
    assert mark.exists()
    assert (result.status, result.objective) == ("optimal", pytest.approx(best))
    assert min(point.bound for point in result.trace) >= best * (1 - 1e-9)
    assert result.stats["nodes"] >= result.stats["parts"] > 2


def test_an_oracle_that_fails_on_a_worker_is_named_and_its_part_stays_open(
    client, branching, oracle, tmp_path
):
    folder = tmp_path / "proof"
    with pytest.raises(SolverError, match=r"mine\.py:price.* failed \(RuntimeError: on purpose"):
        solve(branching, 4, scheduler=client, pricing=f"{oracle}(deed='fail')", checkpoint=folder)
    assert solve(branching, 4, checkpoint=folder, time_limit=0).stats["open_parts"] == 2
    wait_until(lambda: is_idle(client))


@pytest.mark.usefixtures("no_start")
@pytest.mark.parametrize("status", ["interrupted", "time_limit"])
def test_a_stop_keeps_the_answer_and_leaves_no_task(status, client, rng, monkeypatch):
    monkeypatch.setattr("mssm_mp.methods.long_proof.columns.ColumnsSearch.seconds_for", lambda *_: 3600)
    line, pressed = ProgressLine(Console(), 60), []

    def watch(point):
        line(point)
        if (
            status == "interrupted"
            and not pressed
            and point.seconds > 1
            and any(client.processing().values())
        ):
            pressed.append(os.kill(os.getpid(), signal.SIGINT))

    seconds = 600 if status == "interrupted" else 1.5
    start = [([0], [0])]
    weights = rng.normal(size=(150, 100))
    weights[0, 0] = 1
    result = solve(weights, scheduler=client, progress=watch, time_limit=seconds, warm_start=start)
    assert (result.status, result.stats["open_parts"]) == (status, 4)
    assert 1 <= result.objective < result.bound
    assert "4 open parts, 2 workers" in line.__rich__().plain
    wait_until(lambda: is_idle(client), seconds=30)


@pytest.mark.usefixtures("no_start")
def test_a_lost_scheduler_leaves_a_true_bound_and_local_workers_end_the_proof(rng, tmp_path):
    weights, lonely = rng.normal(size=(30, 10)), Cluster(tmp_path)
    weights[0, 0] = 1

    def watch(point):
        if isinstance(point, ProofPoint) and point.seconds > 0.5:
            lonely.close()

    keywords = {"checkpoint": tmp_path / "proof", "time_limit": 600}
    try:
        with pytest.warns(MssmWarning, match="connection to the Dask scheduler was lost"):
            first = solve(
                weights, scheduler=lonely.address, progress=watch, warm_start=[([0], [0])], **keywords
            )
    finally:
        lonely.close()
    assert first.bound > optimum(weights) > first.objective
    rest = solve(weights, workers=2, **keywords)
    assert (rest.status, rest.objective) == ("optimal", pytest.approx(optimum(weights)))
    assert (rest.stats["workers"], rest.stats["resumed"]) == (2, True)
