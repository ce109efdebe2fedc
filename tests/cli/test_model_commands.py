"""`compare`, `export` and `info`."""

import json
from pathlib import Path

import highspy
import pytest
from support.command import run

import mssm_mp
from mssm_mp.backends.table import BACKENDS
from mssm_mp.engine import instruction_set
from mssm_mp.methods.export import export

EXAMPLE_FILE = Path(__file__).parents[2] / "models" / "example.tsv"


def test_compare_prints_a_table_with_the_reason_for_a_failure():
    done = run("compare", EXAMPLE_FILE, "--method", "boolean,big-m", "--max-model-size", 100, "--both-forms")
    header, failed, _, plain, tightened = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (0, "")
    assert {"objective", "bound", "gap", "seconds", "nodes", "nonzeros"} < set(header.split())
    assert "252 nonzeros" in failed
    assert plain.split()[:5] == ["big-m", "highs", "optimal", "27.3", "27.3"]
    assert tightened.startswith("big-m tightened")


def test_compare_fails_where_every_run_does():
    done = run("compare", EXAMPLE_FILE, "--method", "miqcp", "--backend", "highs", "--json")
    assert done.returncode == 3
    assert [entry["status"] for entry in json.loads(done.stdout)] == ["failed"]


def test_export(tmp_path):
    done = run("export", EXAMPLE_FILE, "-k", 2, "--tighten", "--output", tmp_path / "model.lp")
    assert (done.returncode, done.stdout) == (0, "")
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(38.3)
    assert "row_1_0_g1" in highs.getLp().col_names_


@pytest.mark.parametrize(
    ("name", "keywords", "message"),
    [
        ("model.lp", {"method": "cpgc"}, "no model to export"),
        ("model.txt", {}, r"\.lp, \.mps"),
        ("model.lp", {"max_model_size": 5}, "72 nonzeros"),
        ("model.lp", {"min_rows": 7}, "cannot be met"),
    ],
)
def test_a_refused_export_writes_nothing(tmp_path, name, keywords, message):
    with pytest.raises(mssm_mp.InputError, match=message):
        export(EXAMPLE_FILE, [tmp_path / name], **keywords)
    assert list(tmp_path.iterdir()) == []


def test_info():
    facts, text = json.loads(run("info", "--json").stdout), run("info").stdout
    assert facts["versions"]["mssm-mp"] == mssm_mp.__version__
    assert facts["engine"]["instruction_set"] == instruction_set()
    assert {name: solver["available"] for name, solver in facts["backends"].items()} == {
        name: backend.installed for name, backend in BACKENDS.items()
    }
    assert "pyomo:highs" in facts["other_backends"]
    assert all(word in text for word in ("pyomo", "highspy", "licence", instruction_set(), *BACKENDS))


def test_compare_takes_each_axis_with_commas_or_repeated():
    flags = ["--master", "submatrix", "--master", "column-set", "--seed", "1,2"]
    header, *rows = run("compare", EXAMPLE_FILE, "-k", 2, "--method", "colgen", *flags).stdout.splitlines()
    assert header.split()[:4] == ["method", "master", "seed", "status"]
    assert [row.split()[1:3] for row in rows] == [[m, s] for m in ("submatrix", "column-set") for s in "12"]
