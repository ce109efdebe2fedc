"""Fills the suffixes `dual` and `rc` of a Pyomo model, as Pyomo's own solvers do."""

from collections.abc import Sequence
from typing import Any

import pyomo.core as pyo

from mssm_mp.backends.flatten import active_constraints, active_objective
from mssm_mp.backends.program import Program
from mssm_mp.core.arrays import Floats


def imported(model: pyo.ConcreteModel) -> dict[str, Any]:
    """Return those of the two suffixes that the model declares for a solver to fill."""
    found = {name: model.component(name) for name in ("dual", "rc")}
    return {
        name: suffix
        for name, suffix in found.items()
        if isinstance(suffix, pyo.Suffix) and suffix.active and suffix.import_enabled()
    }


def fill(model: pyo.ConcreteModel, program: Program, variables: Sequence[Any], duals: Floats) -> None:
    """Each value is what the model's objective gains if a constraint's side, or a variable, rises by 1."""
    # The program maximises the negated objective of a model that minimises.
    sign = -int(active_objective(model).sense)
    filling = {"dual": (active_constraints(model), duals), "rc": (variables, program.reduced_costs(duals))}
    for name, suffix in imported(model).items():
        components, values = filling[name]
        suffix.update(zip(components, (sign * values + 0.0).tolist(), strict=True))
