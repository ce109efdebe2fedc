import subprocess
import sys
from itertools import combinations, product

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from support.command import ENVIRONMENT
from support.enumeration import check, optimum, subsets
from support.formulations import HARD, both_forms, every_backend
from support.matrices import EXAMPLE, random_limits, random_weights

import mssm_mp
from mssm_mp import models
from mssm_mp.backends.flatten import flatten
from mssm_mp.models.builders import build
from mssm_mp.models.table import FORMULATIONS

pytestmark = pytest.mark.filterwarnings("ignore:.*the answer is trivial")


def test_builders_are_reached_from_a_bare_import_and_load_no_solver():
    script = "import sys, mssm_mp; mssm_mp.models.big_m([[1.0]]); sys.exit('highspy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, check=False).returncode == 0


@both_forms
def test_a_model_is_plain_pyomo_in_the_users_units(tighten):
    model = models.big_m(EXAMPLE * 100, tighten=tighten)
    assert SolverFactory("highs").solve(model).incumbent_objective == pytest.approx(2730)
    assert [j for j in model.J if pyo.value(model.column[j]) > 0.5] == [1, 3, 4, 5]


@pytest.mark.parametrize(
    ("name", "k", "variables", "constraints"),
    [
        ("boolean", 1, 5 + 4 + 20, 3 * 20),
        ("big_m", 1, 3 * 5 + 4, 3 * 5),
        ("disjoint_mip", 3, 3 * (2 * 5 + 4 + 20), 3 * (2 * 5 + 2 * 20) + 20),
        ("cover_mip", 3, 3 * (5 + 4 + 20) + 20, 3 * 3 * 20 + 20),
        ("cover_miqcp", 3, 3 * (5 + 4) + 20, 2 * 20),
    ],
)
def test_the_default_is_the_thesis_form_and_its_size_is_foretold(name, k, variables, constraints):
    model = build(name, HARD[:5, :4], k=k)
    nonzeros = FORMULATIONS[name].nonzeros(model.statement.problem)
    assert flatten(model)[0].size() == {
        "variables": variables,
        "constraints": constraints,
        "nonzeros": nonzeros,
    }


def test_labels_and_weighting_reach_the_result_of_a_clone():
    frame = pd.DataFrame(EXAMPLE + 2, index=list("abcdef"), columns=list("uvwxyz"))
    result = mssm_mp.solve_model(models.big_m(frame, threshold=2).clone())
    assert (result.threshold, result.method, result.stats["objective"]) == (2, "big-m", "weight")
    assert (result.submatrices[0].row_labels, result.submatrices[0].column_labels) == (
        list("abde"),
        list("vxyz"),
    )


def test_the_array_may_change_after_building():
    weights = EXAMPLE.copy()
    model = models.boolean(weights)
    weights[:] = 0
    assert mssm_mp.solve_model(model).submatrices[0].weight == pytest.approx(27.3)


@pytest.mark.parametrize("name", ["boolean", "big_m"])
def test_a_huge_negative_cell_does_not_swamp_the_rest(name):
    weights = np.where(EXAMPLE < -4, -1e25, EXAMPLE)
    result = mssm_mp.solve_model(build(name, weights))
    assert (result.status, result.objective) == ("optimal", pytest.approx(optimum(weights)))


def test_bad_arguments():
    for builder, message in (
        (lambda: models.big_m(EXAMPLE, time_limit=3), "solve_model"),
        (lambda: models.big_m(EXAMPLE, k=2), "one submatrix"),
        (lambda: models.cover_miqcp(EXAMPLE, 2, overlap_penalty=1), "cover_mip"),
        (lambda: models.disjoint_mip(EXAMPLE, 0), "at least 1"),
        (lambda: models.cover_mip(np.ones((500, 500)), 3), "7,000,000 nonzeros"),
        (lambda: models.set_packing(EXAMPLE, [], 2), "at least one"),
        (lambda: models.set_packing(EXAMPLE, [([0], [6])], 2), "from 0 to 5"),
        (lambda: models.set_packing(EXAMPLE, [3], 2), "pair"),
    ):
        with pytest.raises(mssm_mp.InputError, match=message):
            builder()


@both_forms
@every_backend
def test_packing_every_submatrix_solves_the_disjoint_problem(backend, tighten):
    rng = np.random.default_rng([tighten, *backend.encode()])
    for trial in range(4):
        weights = random_weights(rng, 4, 3)
        limits = random_limits(rng, weights.shape) if trial % 2 else {}
        every = product(*([np.flatnonzero(side) for side in subsets(size)[1:]] for size in weights.shape))
        result = mssm_mp.solve_model(
            models.set_packing(weights, every, 2, tighten=tighten, **limits), backend
        )
        check(result, weights, 2, **limits)
        assert result.objective == pytest.approx(optimum(weights, 2, **limits), 1e-6, 0)
        assert "listed submatrices only" in result.warnings[-1]


@both_forms
@every_backend
@pytest.mark.parametrize(("k", "value"), [(1, 27.3), (2, 38.3), (3, 43.4)])
def test_packing_gives_the_worked_values(backend, tighten, k, value):
    sides = [side for size in range(1, 7) for side in combinations(range(6), size)]
    # A row or a column that adds nothing can be left out of a disjoint submatrix.
    listed = [
        (rows, columns)
        for rows, columns in product(sides, sides)
        if min(EXAMPLE[np.ix_(rows, columns)].sum(axis=axis).min() for axis in (0, 1)) > 0
    ]
    result = mssm_mp.solve_model(models.set_packing(EXAMPLE, listed, k, tighten=tighten), backend)
    assert result.objective == pytest.approx(value)
