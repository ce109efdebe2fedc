import re
import shutil
import subprocess

import highspy
import pandas as pd
import pyomo.environ as pyo
import pytest
from support.enumeration import optimum
from support.formulations import both_forms, needs
from support.matrices import EXAMPLE

import mssm_mp
from mssm_mp import models
from mssm_mp.models.builders import build

AWKWARD = pd.DataFrame(
    EXAMPLE,
    index=["a b", "a_b", "x\nend\n", "\\* <= 3", "遺伝子", "g" * 500],
    columns=["1e5", "1e5", "", "-2 x", "'MARKER'", "s:[1]"],
)
# An MPS file minimises the negated weight.
both_endings = pytest.mark.parametrize(("ending", "sign"), [(".lp", 1), (".mps", -1)])


def by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getInfo().objective_function_value


def by_cbc(path):
    if not shutil.which("cbc"):
        pytest.skip("cbc is not installed")
    printed = subprocess.run(["cbc", path, "solve"], capture_output=True, text=True, check=True).stdout
    assert "Optimal solution found" in printed
    assert "###" not in printed
    return float(re.search(r"Objective value:\s*(\S+)", printed)[1])


both_readers = pytest.mark.parametrize("reader", [by_highs, by_cbc])


@both_readers
@both_endings
@both_forms
@pytest.mark.parametrize(("name", "k"), [("boolean", 1), ("big_m", 1), ("disjoint_mip", 2), ("cover_mip", 2)])
def test_other_solvers_read_the_same_optimum(tmp_path, name, k, tighten, ending, sign, reader):
    path, table = tmp_path / f"model{ending}", AWKWARD.iloc[1:, 3:] if k > 1 else AWKWARD
    models.write(build(name, table, k=k, tighten=tighten, min_rows=len(table) - 1), path)
    best = optimum(table.to_numpy(), k, "cover" if "cover" in name else "disjoint", min_rows=len(table) - 1)
    assert sign * reader(path) == pytest.approx(best)
    assert path.read_bytes().isascii()


@both_readers
@both_endings
def test_a_users_names_cannot_break_the_file_and_the_model_is_unchanged(tmp_path, ending, sign, reader):
    model = models.big_m(EXAMPLE)
    for name in ("end", "2nd", "inf_x", "a b", "a_b"):
        model.add_component(name, pyo.Var(domain=pyo.Binary))
        model.objective.expr = model.objective.expr + model.component(name)
    models.write(model, tmp_path / f"model{ending}")
    assert sign * reader(tmp_path / f"model{ending}") == pytest.approx(32.3)
    assert mssm_mp.solve_model(model).objective == pytest.approx(32.3)


@needs("scip")
@both_endings
def test_scip_reads_the_quadratic_model(tmp_path, ending, sign):
    import pyscipopt

    models.write(models.cover_miqcp(AWKWARD.iloc[:, 3:], 2), tmp_path / f"model{ending}")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / f"model{ending}"))
    scip.optimize()
    assert sign * scip.getObjVal() == pytest.approx(optimum(EXAMPLE[:, 3:], 2, "cover"))


@needs("scip")
@both_endings
def test_a_special_ordered_set_is_written(tmp_path, ending, sign):
    import pyscipopt

    model = models.big_m(EXAMPLE)
    model.one_column = pyo.SOSConstraint(var=model.column, sos=1)
    models.write(model, tmp_path / f"model{ending}")
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(tmp_path / f"model{ending}"))
    scip.optimize()
    assert sign * scip.getObjVal() == pytest.approx(optimum(EXAMPLE, max_columns=1))


@both_endings
def test_a_constraint_that_no_file_can_hold_is_named(tmp_path, ending, sign):
    model = models.big_m(EXAMPLE)
    model.cubic = pyo.Constraint(expr=model.row[0] ** 3 <= 1)
    with pytest.raises(mssm_mp.InputError, match="cubic"):
        models.write(model, tmp_path / f"model{ending}")
