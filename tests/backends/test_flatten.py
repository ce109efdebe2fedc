import numpy as np
import pyomo.environ as pyo
import pytest
from support.matrices import EXAMPLE

import mssm_mp
from mssm_mp.backends.flatten import flatten


def test_the_arrays_give_what_pyomo_gives_for_any_way_of_writing_a_constraint():
    m = mssm_mp.models.big_m(EXAMPLE)
    m.price, m.x = pyo.Param(initialize=3, mutable=True), pyo.Var()
    m.row[5].fix(1)
    m.part = pyo.Block()
    m.part.added = pyo.ConstraintList()
    r, c = m.row, m.column
    for constraint in (
        r[0] + 2 * r[0] - (c[1] - 3 * (r[0] + 4)) <= 7,
        m.price * r[1] + np.float64(1.5) * m.x / 4 >= m.price**2,
        (1, m.weight - m.x + r[5] * c[2], 5),
        -((r[0] + 1) * (c[0] - m.x)) + c[3] ** 2 == r[2] + 2,
        r[3] - r[3] <= 1,
    ):
        m.part.added.add(constraint)
    program, variables = flatten(m)
    point = np.random.default_rng(0).normal(size=len(variables))
    for position, variable in enumerate(variables):
        point[position] = variable.value if variable.fixed else point[position]
        variable.set_value(point[position], skip_validation=True)

    constraints = list(m.component_data_objects(pyo.Constraint))
    sums = sum(np.bincount(t.rows, t.at(point), len(constraints)) for t in (program.linear, program.products))
    assert sums - program.row_lower == pytest.approx([one.lslack() for one in constraints])
    assert program.row_upper - sums == pytest.approx([one.uslack() for one in constraints])
    assert program.value(point) == pytest.approx(pyo.value(m.objective))


def test_a_variable_of_another_model_is_refused():
    model, other = (mssm_mp.models.big_m(EXAMPLE) for _ in range(2))
    model.mixed = pyo.Constraint(expr=model.row[0] <= other.row[0])
    with pytest.raises(mssm_mp.InputError, match="another model"):
        flatten(model)
