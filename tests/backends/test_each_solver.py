"""One short use of each solver. `make lowest` runs this with the oldest versions that we declare."""

import pyomo.environ as pyo
import pytest
from support.formulations import DIRECT, backends, needs
from support.matrices import EXAMPLE

import mssm_mp


@pytest.fixture(autouse=True)
def licensed(request):
    """The free licence inside an old gurobipy expires after some years."""
    if "gurobi" in request.node.name:
        try:
            mssm_mp.solve(EXAMPLE, method="big-m", backend="gurobi")
        except mssm_mp.SolverError as error:
            if "expired" not in str(error):
                raise
            pytest.skip(str(error))


@backends(*DIRECT, "cp-sat", "cbc", "glpk", "pyomo:highs")
def test_a_model_with_a_warm_start(backend):
    start = mssm_mp.solve(EXAMPLE, max_columns=1)
    result = mssm_mp.solve_model(mssm_mp.models.big_m(EXAMPLE), backend, warm_start=start, threads=1)
    assert (result.status, result.objective) == ("optimal", pytest.approx(27.3))
    assert result.stats["solver_version"]


@backends(*DIRECT, "cbc", "pyomo:highs")
def test_duals_and_a_master(backend):
    model = mssm_mp.models.big_m(EXAMPLE)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    mssm_mp.solve_model(model, backend, relax=True)
    assert model.dual[model.if_in[0]] + model.dual[model.if_out[0]] == pytest.approx(1)
    result = mssm_mp.solve(EXAMPLE, 2, method="colgen", backend=backend)
    assert result.objective == pytest.approx(38.3)


@needs("scip")
def test_a_quadratic_model():
    assert mssm_mp.solve(EXAMPLE, problem="cover", method="miqcp", tighten=True).objective == pytest.approx(
        27.3
    )
