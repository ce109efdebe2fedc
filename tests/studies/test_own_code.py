"""The user's code counts towards a run's key with the modules that it imports, and goes to the workers."""

import json
import shutil
import sys
from pathlib import Path

import pytest

from mssm_mp import InputError, MssmWarning
from mssm_mp.studies.run import Study

RELEASED = Path(__file__).parent / "modules-by-0.2.0"
STUDY = "instances.a = {{ file = 'example.tsv', k = 2 }}\n[solvers.s]\nmethod = 'colgen'\nstart = 'none'\n{}"
ORACLE = """
from mssm_mp.pricing import PricingAnswer

def price(request, shift=0):
    from tools.choice import column
    j = column() + shift
    return PricingAnswer([((request.weights[:, j] > 0).nonzero()[0], [j])])
"""


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)


def key(study, line):
    (run,) = study(STUDY.format(line)).plan
    return run.identity


@pytest.fixture
def code(study):
    write(
        {
            "mine/oracle.py": ORACLE,
            "mine/tools/__init__.py": "",
            "mine/tools/choice.py": "from . import base\n\ndef column():\n    return base.FIRST\n",
            "mine/tools/base.py": "FIRST = 1\n",
            "mine/unused.py": "",
        }
    )


def test_an_edited_module_makes_new_runs_with_the_new_code(study, cluster, code):
    text = STUDY.format("pricing = ['mine/oracle.py:price', 'mine/oracle.py:price(shift=1)']")
    for first in (1, 3):
        write({"mine/tools/base.py": f"FIRST = {first}\n"})
        made = study(text)
        made.run(scheduler=cluster.address)
        results = [made.store.load(run.identity)["result"] for run in made.plan]
        assert [result["submatrices"][0]["columns"] for result in results] == [[first], [first + 1]]
    assert results[1]["options"]["pricing"] == "mine/oracle.py:price(shift=1)"
    write({"mine/unused.py": "# edited"})
    assert study(text).status().pending == []


def test_a_module_finds_the_data_beside_its_original(study, cluster, code):
    reads = "from pathlib import Path\nFIRST = int(Path(__file__).with_name('first.txt').read_text())\n"
    write({"mine/tools/base.py": reads, "mine/tools/first.txt": "3"})
    made = study(STUDY.format("pricing = 'mine/oracle.py:price'"))
    made.run(scheduler=cluster.address)
    (run,) = made.plan
    assert made.store.load(run.identity)["result"]["submatrices"][0]["columns"] == [3]


@pytest.mark.parametrize(
    ("line", "files"),
    [
        ("pricing = 'exact+mine/oracle.py:price+greedy'", {}),
        ("pricing = 'o.py:f+mine/oracle.py:price'", {"o.py": "def f(request): ..."}),
        ("pricing = 'o:f'", {"o.py": "import mine.tools.base\ndef f(request): ..."}),
        ("constraints = 'c.py:f'", {"c.py": "from mine.tools import base\ndef f(submatrix): ..."}),
        ("spread = 'mine/tools/s.py:f'", {"mine/tools/s.py": "def f(*_):\n    __import__('ba' + 'se')"}),
    ],
)
def test_every_way_to_reach_a_module_counts(study, code, line, files):
    write(files)
    before = key(study, line)
    write({"mine/tools/base.py": "FIRST = 2\n"})
    assert key(study, line) != before


def test_a_key_follows_the_parameters_but_not_their_spelling_or_the_folder(study, code):
    first = key(study, "pricing = 'mine/oracle.py:price(shift=1)'")
    shutil.copytree("mine", "moved")
    assert key(study, "pricing = 'moved/oracle.py:price( shift = 1 )'") == first
    assert key(study, "pricing = 'mine/oracle.py:price(shift=2)'") != first
    with pytest.raises(InputError, match=r"has no parameter 'shfit'\. It has: shift"):
        key(study, "pricing = 'mine/oracle.py:price(shfit=2)'")


def test_planning_reads_each_module_afresh_and_leaves_nothing_behind(study):
    path = list(sys.path)
    for name in ("first", "the_second"):
        write({"v/o.py": f"from near import {name} as f", "v/near.py": f"def {name}(request): ..."})
        key(study, "pricing = 'v/o.py:f'")
    assert (sys.path, "near" in sys.modules) == (path, False)


def test_what_a_release_stored_resumes_until_a_module_changes(tmp_path):
    shutil.copytree(RELEASED, tmp_path, dirs_exist_ok=True)
    stored = {path: path.read_bytes() for path in (tmp_path / "out/runs").iterdir()}

    def opened():
        return Study(tmp_path / "study.toml", tmp_path / "out")

    made = opened()
    with pytest.warns(MssmWarning, match="stored 2 runs with no record of helper.py"):
        made.run(workers=1)
    assert set(made.report().id) == {path.stem for path in stored}
    assert {path: path.read_bytes() for path in (tmp_path / "out/runs").iterdir()} == stored
    assert not (tmp_path / "out/relaxations").exists()

    original = (tmp_path / "helper.py").read_text()
    (tmp_path / "helper.py").write_text(original.replace("argmax", "argmin"))
    assert [run.solver.options["method"] for run in opened().status().pending] == ["colgen"] * 2
    (tmp_path / "helper.py").write_text(original)
    assert opened().status().pending == []
    assert set(json.loads((tmp_path / "out/adopted.json").read_text()).values()) < {p.stem for p in stored}


FORMULATION = """
import pyomo.environ as pyo
from limit import MOST_ROWS

def first_column(problem):
    model = pyo.ConcreteModel()
    model.row = pyo.Var(range(problem.weights.shape[0]), domain=pyo.Binary)
    model.column = pyo.Var(range(problem.weights.shape[1]), domain=pyo.Binary)
    model.only = pyo.Constraint(model.column.index_set(), rule=lambda m, j: m.column[j] == int(j == 0))
    model.few = pyo.Constraint(expr=sum(model.row.values()) <= MOST_ROWS)
    model.value = pyo.Objective(expr=sum(problem.weights[i, 0] * model.row[i] for i in model.row), sense=-1)
    return model
"""


def test_a_formulation_and_a_file_of_costs_travel_and_count(study, cluster):
    write({"m.tsv": "gene\ta\tb\nx\t5.5\t-1\ny\t3\t4\n", "costs.tsv": "x\t1\ny\t0.5\n"})
    write({"model.py": FORMULATION, "limit.py": "MOST_ROWS = 1"})
    text = """
        instances.a = { file = "m.tsv", row_costs = "costs.tsv" }
        solvers.s.method = ["model.py:first_column", "exact"]
    """
    made = study(text)
    made.run(scheduler=cluster.address)
    with pytest.warns(MssmWarning, match="Check the formulation first_column"):
        runs = made.report()
    assert runs.objective.tolist() == pytest.approx([4.5, 10])
    assert (runs.relaxation[0], runs.bound_exceeded.tolist()) == (pytest.approx(4.5), [True, False])
    write({"limit.py": "MOST_ROWS = 2"})
    status = study(text).status()
    assert (len(status.pending), len(status.relaxations)) == (1, 1)
    write({"costs.tsv": "x\t2\ny\t0.5\n"})
    assert len(study(text).status().pending) == 2


def test_costs_may_be_numbers_lists_or_tables(study):
    def costs(written):
        made = study(f"instances.a = {{ file = 'example.tsv', row_costs = {written} }}\n[solvers.s]")
        return [run.solver.options["row_costs"] for run in made.plan]

    assert costs("[0.5, 1]") == [0.5, 1]
    assert costs("[[1, 2, 3, 4, 5, 6]]") == [[1, 2, 3, 4, 5, 6]]
    assert costs("{ 0 = 1 }") + costs("[{ 0 = 2 }, { 0 = 3 }]") == [{"0": 1}, {"0": 2}, {"0": 3}]
