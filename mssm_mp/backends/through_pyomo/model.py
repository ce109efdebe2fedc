"""Turns a `Program` back into a Pyomo model, so that Pyomo's solvers get the same scaled model as ours."""

import math

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from mssm_mp.backends.program import Program
from mssm_mp.core.arrays import Floats


def as_model(program: Program, start: Floats | None) -> pyo.ConcreteModel:
    """Return the model, with the variables `x` and the constraints `rows`.

    It minimises the negated objective, because CBC reports the bound of a maximisation with the wrong sign.
    """
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(program.gains)))
    variables = list(model.x.values())
    domains = zip(program.integer.tolist(), program.lower.tolist(), program.upper.tolist(), strict=True)
    for variable, (integer, lower, upper) in zip(variables, domains, strict=True):
        if integer:
            variable.domain = pyo.Binary if (lower, upper) == (0, 1) else pyo.Integers
        variable.bounds = _side(lower), _side(upper)
    if start is not None:
        for position in np.flatnonzero(~np.isnan(start)).tolist():
            variables[position].set_value(float(start[position]), skip_validation=True)

    model.rows = pyo.Constraint(range(len(program.row_lower)))
    for number, (lower, upper, linear, products) in enumerate(program.constraints(variables)):
        # Some writers refuse a constraint with no variable, so one with a coefficient of 0 stands in.
        body = _sum(*linear) if any(linear[0]) else _sum([0.0], variables[:1])
        if products[0]:
            body += sum(value * first * second for value, first, second in zip(*products, strict=True))
        elif not any(linear[0]) and lower <= 0 <= upper:
            continue
        if math.isfinite(lower) or math.isfinite(upper):
            model.rows[number] = body == lower if lower == upper else (_side(lower), body, _side(upper))
    model.objective = pyo.Objective(expr=_sum((-program.gains).tolist(), variables) - program.offset)
    return model


def point_of(model: pyo.ConcreteModel, program: Program) -> Floats:
    """Return the values of the variables. A solver gives none for one that appears nowhere."""
    values = np.array([variable.value for variable in model.x.values()], dtype=np.float64)
    return np.where(np.isnan(values), np.clip(0.0, program.lower, program.upper), values)


def _sum(values: list[float], variables: list[pyo.Var]) -> LinearExpression:
    return LinearExpression([MonomialTermExpression(term) for term in zip(values, variables, strict=True)])


def _side(number: float) -> float | None:
    return number if math.isfinite(number) else None
