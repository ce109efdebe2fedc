"""Gurobi's environments, each of which takes a licence seat. No test here names a server or a licence."""

import gc
import weakref

import pytest
from support.matrices import EXAMPLE

import mssm_mp
from mssm_mp.core.options import Options

gurobipy = pytest.importorskip("gurobipy")
TREE = {"k": 3, "method": "branch-and-price", "master": "submatrix", "start": "none"}


@pytest.fixture
def opened(monkeypatch):
    """A weak reference to each environment that this process opens."""
    references = []

    class Counted(gurobipy.Env):
        def start(self):
            references.append(weakref.ref(self))
            return super().start()

    monkeypatch.setattr(gurobipy, "Env", Counted)
    return references


def test_the_masters_of_a_run_share_one_environment_and_free_it(opened):
    assert mssm_mp.solve(EXAMPLE, backend="gurobi", **TREE).objective == pytest.approx(43.4)
    mssm_mp.solve(EXAMPLE, 3, backend="gurobi", method="colgen")
    gc.collect()
    assert [reference() for reference in opened] == [None, None]


def test_a_users_environment_is_the_only_one_and_stays_open(opened, tmp_path):
    environment = gurobipy.Env(empty=True)
    environment.setParam("LogToConsole", 0)
    environment.setParam("LogFile", str(tmp_path / "log"))
    with environment.start():
        for keywords in ({"method": "big-m"}, TREE | {"k": 1, "pricing": "mip"}):
            result = mssm_mp.solve(EXAMPLE, backend=environment, **keywords)
            assert (result.objective, result.options["backend"]) == (pytest.approx(27.3), "gurobi")
        gurobipy.Model(env=environment).close()
    assert len(opened) == 1
    assert "Optimal solution found" in (tmp_path / "log").read_text()


def test_an_option_of_the_environment_is_set_before_it_starts():
    keywords = {"method": "big-m", "backend": "gurobi"}
    assert mssm_mp.solve(EXAMPLE, **keywords, solver_options=["MemLimit=2"]).status == "optimal"
    with pytest.raises(mssm_mp.InputError, match="MemLimit=lots"):
        mssm_mp.solve(EXAMPLE, **keywords, solver_options=["MemLimit=lots"])


@pytest.mark.parametrize(
    "given", [{"WLSSecret": "abc", "Cuts": 0}, ["wlssecret=abc", "Cuts=0"], "WLSSecret=abc"]
)
def test_no_result_records_a_credential(given):
    recorded = str(Options(solver_options=given).record())
    assert ("abc" in recorded, "hidden" in recorded) == (False, True)
