import numpy as np
import pytest
from support.enumeration import check

from mssm_mp import compare, solve
from mssm_mp.core.result import TracePoint
from mssm_mp.methods.stalling import has_stalled
from mssm_mp.reports.words import verdict

HARD = np.random.default_rng(0).normal(0, 1, (300, 200))


@pytest.mark.parametrize(
    ("points", "now", "stalled"),
    [
        ([(1, 100, 200)], 9, False),
        ([(1, 100, 200)], 11, True),
        ([(1, 100, 200), (10, 101, 200)], 11, False),
        ([(1, 100, 200), (10, 101, 200)], 15, True),
        ([(1, 100, 200), (10, 100.001, 200)], 11, True),
        ([(1, 100, 200), (10, 100, 199)], 11, True),
        ([(1, 100, 130), (10, 100, 116)], 11, False),
        ([(1, 100, 150), (16, 100, 116)], 17, True),
        ([(1, 100, 106), (16, 100, 105)], 17, False),
        ([(1, 100, 105)], 15, False),
        ([(1, 100, 105)], 17, True),
        ([(1, 100, 110), (50, 100, 108)], 55, True),
        ([], 11, False),
    ],
    ids=[
        "too soon",
        "flat",
        "better",
        "better long ago",
        "hardly better",
        "slow",
        "fast",
        "fast but still far",
        "slower but near",
        "small gap",
        "small gap for long",
        "too late",
        "none",
    ],
)
def test_the_rule(points, now, stalled):
    trace = [TracePoint(*point) for point in [(0, 0, 500), *points]]
    assert has_stalled(trace, now, 60, cells=1000) == stalled
    assert not has_stalled(trace, now, 60, cells=500_000_000)


@pytest.fixture
def stalls_at_once(monkeypatch):
    monkeypatch.setattr("mssm_mp.methods.stalling.has_stalled", lambda trace, *_: trace[-1].objective > 0)


@pytest.mark.parametrize(("k", "problem"), [(1, "single"), (3, "disjoint"), (3, "cover")])
def test_a_default_run_stops_and_says_why(k, problem, stalls_at_once):
    result = solve(HARD, k, problem=problem)
    check(result, HARD, k, problem)
    assert (result.status, result.stats["stalled"], result.options["time_limit"]) == ("finished", True, 60)
    assert "Stopped early" in verdict(result)
    assert "--time-limit" in verdict(result)


def test_a_given_limit_is_used_in_full(stalls_at_once, monkeypatch):
    monkeypatch.setattr("mssm_mp.core.options.search.DEFAULT_SECONDS", 0.5)
    assert solve(HARD, time_limit=0.5).status == "time_limit"
    assert list(compare(HARD, method="auto").status) == ["time_limit"]
