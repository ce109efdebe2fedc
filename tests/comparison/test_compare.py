import json
import signal

import pandas as pd
import pytest
from support.formulations import HARD, needs
from support.matrices import EXAMPLE

import mssm_mp
from mssm_mp.comparison.entries import entries_of
from mssm_mp.core.options import Options
from mssm_mp.methods.table import METHODS


def labels(options, method=None, backend=None, pricing=None, tighten=None):
    return [
        entry.label
        for entry in entries_of(options, method, backend=backend, pricing=pricing, tighten=tighten)
    ]


def test_only_combinations_that_make_sense():
    assert labels(
        Options(k=2), "greedy, colgen,mip,greedy", ["highs,scip"], ["cpgc", max], [False, True]
    ) == [
        "greedy",
        "colgen highs cpgc",
        "colgen highs max",
        "mip highs",
        "mip tightened highs",
        "mip scip",
        "mip tightened scip",
    ]
    assert labels(Options(k=2, problem="cover"), "miqcp", "highs,scip") == ["miqcp scip"]
    assert labels(Options()) == list(METHODS["single"])


def test_an_option_steers_only_the_methods_that_know_it_but_a_size_limit_binds_all():
    entries = entries_of(Options(max_model_size=9, max_rows=2), "big-m,cp-lns")
    assert [(entry.options.max_model_size, entry.options.max_rows) for entry in entries] == [
        (9, 2),
        (None, 2),
    ]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"method": "big-m,bolean"}, "Did you mean 'boolean'"),
        ({"method": "big-m", "backend": "cplex"}, "Unknown back end"),
        ({"method": "big-m", "pricing": "cpgc"}, "can honour --pricing"),
        ({"method": "big-m", "min_rows": 7}, "cannot be met"),
        ({"method": "big-m", "output": "table.doc"}, "Cannot tell what to write"),
    ],
)
def test_a_mistake_is_raised_before_any_run(keywords, message):
    with pytest.raises(mssm_mp.InputError, match=message):
        mssm_mp.compare(EXAMPLE, **keywords)


@needs("scip")
def test_a_row_for_each_run():
    frame = mssm_mp.compare(EXAMPLE + 1, method=["boolean", "big-m"], backend=["highs", "scip"], threshold=1)
    assert frame[["method", "backend", "nonzeros"]].to_numpy().tolist() == [
        ["boolean", "highs", 252],
        ["boolean", "scip", 252],
        ["big-m", "highs", 72],
        ["big-m", "scip", 72],
    ]
    assert frame["objective"].tolist() == frame["bound"].tolist() == pytest.approx([27.3] * 4)
    assert [result.stats["backend"] for result in frame["result"]] == frame["backend"].tolist()


def test_a_failure_is_a_row_and_every_output_is_written(tmp_path):
    paths = [tmp_path / name for name in ("table.csv", "list.json", "plot.svg")]
    frame = mssm_mp.compare(
        EXAMPLE, 2, problem="cover", method="miqcp,big-m,mip", backend="highs", tighten=True, output=paths
    )
    assert frame["status"].tolist() == ["failed", "failed", "optimal"]
    assert "no quadratic" in frame["error"][0]
    assert "-k 1" in frame["error"][1]
    assert pd.read_csv(paths[0])["objective"][2] == pytest.approx(38.6)
    saved = json.loads(paths[1].read_text())
    assert saved[0]["error"] == frame["error"][0]
    assert mssm_mp.Result.from_dict(saved[2]).submatrices == frame["result"][2].submatrices
    assert "mip tightened highs" in paths[2].read_text()


def test_ctrl_c_keeps_the_rows_so_far_and_skips_the_rest():
    def interrupt(point):
        if point.objective > 0 and not sent:
            sent.append(point)
            signal.raise_signal(signal.SIGINT)

    sent = []
    frame = mssm_mp.compare(HARD, method="big-m,boolean", threads=1, progress=interrupt)
    assert frame["status"].tolist() == ["interrupted"]
    assert frame["objective"][0] > 0
