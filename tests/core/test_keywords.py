"""The public functions show their options to a type checker and to `help()`."""

import ast
import inspect
import pydoc
import re
import subprocess
import sys

import pytest
from support.command import ENVIRONMENT

import mssm_mp
from mssm_mp.core.options import keywords, write_keywords

FUNCTIONS = ["solve", "compare", "read", "solve_model", "verify", "enrich", "report", "discover"]
PROGRAM = """
import numpy as np
import pandas as pd

import mssm_mp
from mssm_mp import compare, enrich, read, report, solve, solve_model, verify
from mssm_mp.colgen import Duals, Iteration
from mssm_mp.pricing import PricingAnswer, PricingRequest

def oracle(request: PricingRequest) -> PricingAnswer: return PricingAnswer([([0], [1])])
def stabiliser(duals: Duals, centre: Duals) -> Duals: return centre
def callback(iteration: Iteration) -> None: print(iteration.bound)

model = mssm_mp.models.big_m("m", percentile=75)
solve("m", k=2, percentile=75).objective + 1
solve(np.eye(2), pricing=oracle, stabilisation=stabiliser, callback=callback, header="no")
solve([[1, -2.5]], output=["a.json"], solver_options={"threads": 1})
solve(pd.DataFrame()), solve(read("m", sheet=2))
solve_model(model).objective + solve_model(model, relax=True).value
compare("m", method=["mip", "colgen"], pricing=[oracle, "exact"], tighten=[False, True])
solve("m", time_limt=3)  # wrong
solve("m", percentile="high")  # wrong
solve("m", pricing=stabiliser)  # wrong
solve(3)  # wrong
compare("m", methd="x")  # wrong
read("m", transpoze=True)  # wrong
solve_model(model, relax=True).objective  # wrong
solve_model(model, percentile=75)  # wrong
verify("r", "m", sepp=",")  # wrong
enrich("r", "m", "g", alpha="low")  # wrong
report("r", "m", transpoze=True)  # wrong
mssm_mp.models.big_m("m", time_limit=1)  # wrong
"""


def test_the_typed_keywords_follow_the_declarations():
    def classes(source):
        return [ast.dump(node) for node in ast.parse(source).body if isinstance(node, ast.ClassDef)]

    assert classes(inspect.getsource(keywords)) == classes(write_keywords.classes()), "run `make keywords`"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_help_explains_every_parameter(name):
    function = getattr(mssm_mp, name)
    parameters = inspect.signature(function).parameters.values()
    text = pydoc.render_doc(function, renderer=pydoc.plaintext)
    assert len(parameters) >= 10
    for parameter in parameters:
        assert parameter.kind is not parameter.VAR_KEYWORD
        assert re.search(rf"^ +{parameter.name}: \S+ \S+ ", text, re.MULTILINE), parameter.name


def test_mypy_flags_the_wrong_calls_and_no_others(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--ignore-missing-imports", "program.py"]
    done = subprocess.run(command, cwd=tmp_path, env=ENVIRONMENT, capture_output=True, text=True, check=False)
    flagged = {int(line) for line in re.findall(r"^program.py:(\d+): error", done.stdout, re.MULTILINE)}
    wrong = {number for number, line in enumerate(PROGRAM.splitlines(), start=1) if line.endswith("# wrong")}
    assert flagged == wrong, done.stdout
