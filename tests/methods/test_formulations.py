import numpy as np
import pytest
from support.enumeration import check, optimum
from support.formulations import both_forms, every_backend, every_pairing
from support.matrices import EXAMPLE, EXAMPLE_OPTIMA, random_limits, random_weights

import mssm_mp

pytestmark = pytest.mark.filterwarnings("ignore:.*the answer is trivial")


def solved(weights, formulation, k, backend, tighten, **stating):
    """Solves it, checks the answer, and gives its proved value."""
    how = {"method": formulation.method, "backend": backend, "tighten": tighten, "threads": 1}
    result = mssm_mp.solve(weights, k, problem=formulation.problem, **how, **stating)
    check(result, weights, k, formulation.problem, **stating)
    assert result.status == "optimal"
    return result.objective


@both_forms
@every_pairing
def test_worked_values(formulation, backend, tighten):
    for k, value in EXAMPLE_OPTIMA.get(formulation.problem, {1: 27.3}).items():
        # For K = 3 the free solvers need many seconds on all but the tightened linear forms.
        if k == 3 and backend != "gurobi" and (formulation.quadratic or not tighten):
            continue
        assert solved(EXAMPLE, formulation, k, backend, tighten) == pytest.approx(value)


@both_forms
@every_pairing
def test_agrees_with_enumeration(formulation, backend, tighten):
    rng = np.random.default_rng([tighten, *f"{formulation.name} {backend}".encode()])
    for trial in range(4):
        single = formulation.problem == "single"
        weights = random_weights(rng) if single else random_weights(rng, 4, 3)
        k = 1 if single else int(rng.integers(2, 4))
        stating = random_limits(rng, weights.shape) if trial % 2 else {}
        if formulation.name == "cover_mip" and trial % 3:
            stating["overlap_penalty"] = float(rng.random() * weights.max(initial=0) / 2)
        best = optimum(weights, k, formulation.problem, **stating)
        assert solved(weights, formulation, k, backend, tighten, **stating) == pytest.approx(best, 1e-6, 0)


@both_forms
@every_pairing
def test_a_negative_row_is_charged_under_a_lower_limit(formulation, backend, tighten):
    weights = np.array([[5.0, 4], [-1, -2], [-7, -8]])
    k = 1 if formulation.problem == "single" else 2
    assert solved(weights, formulation, k, backend, tighten, min_rows=2) == 6
    assert solved(weights, formulation, k, backend, tighten, min_rows=3) == 0


@both_forms
@every_pairing
def test_a_forbidden_or_hopeless_cell_is_left_out(formulation, backend, tighten):
    weights = np.array([[3, 3, -np.inf], [3, 3, 2], [-1e30, 3, 2]])
    k = 1 if formulation.problem == "single" else 2
    assert solved(weights, formulation, k, backend, tighten) == optimum(weights, k, formulation.problem)


@every_backend
@pytest.mark.parametrize("method", ["boolean", "big-m"])
@pytest.mark.parametrize("factor", [1e-30, 1e-6, 1e9, 1e30])
def test_answers_do_not_depend_on_scale(method, backend, factor):
    result = mssm_mp.solve(EXAMPLE * factor, method=method, backend=backend)
    assert result.status == "optimal"
    assert result.objective / factor == pytest.approx(27.3)


@both_forms
@every_backend
def test_cells_of_very_different_sizes_give_no_false_bound(backend, tighten):
    rng = np.random.default_rng(tighten)
    for trial in range(10):
        weights = rng.normal(-0.2, 1, (7, 5))
        if trial % 2:
            weights *= 10.0 ** rng.integers(-6, 7, weights.shape)
        else:  # What is left of zeros once a threshold or a price is subtracted.
            weights = weights.round() + rng.normal(0, 10.0 ** rng.integers(-15, -6), weights.shape)
        result = mssm_mp.solve(weights, method="big-m", backend=backend, tighten=tighten, threads=1, gap=1e-5)
        assert result.status == "optimal"
        assert result.bound >= optimum(weights) * (1 - 1e-6)


@both_forms
@every_pairing
def test_a_row_whose_only_positive_cell_is_dust(formulation, backend, tighten):
    k = 1 if formulation.problem == "single" else 2
    for dust in (1e-16, 1e-9):
        weights = np.array([[0.9, -dust, -0.4], [-0.7, dust, -0.2], [0, 0.3, 0.5], [dust, -dust, 0]])
        best = optimum(weights, k, formulation.problem, max_columns=2)
        assert solved(weights, formulation, k, backend, tighten, max_columns=2) == pytest.approx(best)


def test_a_model_too_large_is_refused_with_its_size_and_a_way_out():
    with pytest.raises(
        mssm_mp.InputError, match=r"7,000,000 nonzeros.*5,000,000.*local-search.*--max-model-size"
    ):
        mssm_mp.solve(np.ones((1000, 1000)), method="boolean", time_limit=0)
    with pytest.raises(mssm_mp.InputError, match="252 nonzeros"):
        mssm_mp.solve(EXAMPLE, method="boolean", max_model_size=251)
    assert mssm_mp.solve(EXAMPLE, method="boolean", max_model_size=252).stats["nonzeros"] == 252
