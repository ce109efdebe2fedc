"""From a Pyomo model to a `Program`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.repn.standard_repn import generate_standard_repn

from mssm_mp.backends.program import Program, Terms
from mssm_mp.core.errors import InputError
from mssm_mp.models.statement import decisions

_HARMLESS = {pyo.Block, pyo.Constraint, pyo.Expression, pyo.Objective, pyo.Param, pyo.Suffix, pyo.Var}
_HARMLESS |= {pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.BooleanVar, pyo.BuildAction, pyo.BuildCheck}


def active_objective(model: Any) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(
            f"The model has {len(objectives)} active objectives, and needs one. "
            "To use your own, call model.objective.deactivate() first."
        )
    return objectives[0]


def flatten(model: Any, check: Callable[[], None] = lambda: None) -> tuple[Program, list[Any]]:
    """The program, and the model's variables in its order, which begins with the `decisions`.

    A minimised objective is negated. `check` is called all along, and raises to give up.
    """
    foreign = model.collect_ctypes(active=True) - _HARMLESS
    if foreign:
        raise InputError(
            f"The back ends take no {min(kind.__name__ for kind in foreign)}. "
            "Turn it into linear constraints first, for example with one of Pyomo's transformations."
        )
    with PauseGC():
        everything = [*decisions(model), *model.component_data_objects(pyo.Var)]
        arrays = _Arrays(list({id(variable): variable for variable in everything}.values()), check)
        for constraint in model.component_data_objects(pyo.Constraint, active=True):
            check()
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            arrays.add(arrays.expand(body, constraint), lower, upper)
        return arrays.program(active_objective(model)), arrays.variables


class _Arrays:
    def __init__(self, variables: list[Any], check: Callable[[], None]) -> None:
        self.variables = variables
        self._positions = {id(variable): position for position, variable in enumerate(variables)}
        self._domains = []
        for variable in variables:
            check()
            self._domains.append(_domain(variable))
        self._ranges: list[tuple[float, float]] = []
        self._linear, self._products = _TermList(1), _TermList(2)

    def expand(self, expression: Any, owner: Any) -> Any:
        terms = generate_standard_repn(expression, quadratic=True)
        if terms.nonlinear_expr is not None:
            raise InputError(f"{owner.name} is neither linear nor quadratic, and no back end takes more.")
        return terms

    def add(self, terms: Any, lower: float | None, upper: float | None) -> None:
        row = len(self._ranges)
        self._linear.add(row, self._find(terms.linear_vars), terms.linear_coefs)
        if terms.quadratic_vars:
            factors = [variable for pair in terms.quadratic_vars for variable in pair]
            self._products.add(row, self._find(factors), terms.quadratic_coefs)
        lower, upper = _closed(lower, upper)
        self._ranges.append((lower - terms.constant, upper - terms.constant))

    def program(self, objective: Any) -> Program:
        sign = 1.0 if objective.sense == pyo.maximize else -1.0
        terms = self.expand(objective.expr, objective)
        if terms.quadratic_vars:
            # The solvers take products in constraints, so one more variable stands for the objective.
            self.add(terms, 0.0, 0.0)
            self._linear.add(len(self._ranges) - 1, [len(self._domains)], [-1.0])
            self._domains.append((-math.inf, math.inf, False))
            gains, offset = np.append(np.zeros(len(self.variables)), sign), 0.0
        else:
            gains, offset = np.zeros(len(self.variables)), sign * terms.constant
            gains[self._find(terms.linear_vars)] = sign * np.array(terms.linear_coefs, dtype=np.float64)
        lower, upper, integer = np.array(self._domains, dtype=np.float64).T.copy()
        row_lower, row_upper = np.array(self._ranges, dtype=np.float64).reshape(-1, 2).T.copy()
        linear, products = self._linear.terms(), self._products.terms()
        if not all(np.isfinite(numbers).all() for numbers in (gains, offset, linear.values, products.values)):
            raise InputError("The model has a coefficient that is infinite or not a number.")
        return Program(gains, offset, lower, upper, integer > 0, linear, products, row_lower, row_upper)

    def _find(self, variables: Any) -> list[int]:
        try:
            return [self._positions[id(variable)] for variable in variables]
        except KeyError:
            stranger = next(variable for variable in variables if id(variable) not in self._positions)
            raise InputError(f"The variable {stranger.name} is not part of this model.") from None


class _TermList:
    def __init__(self, degree: int) -> None:
        self._degree = degree
        self._rows: list[int] = []
        self._variables: list[int] = []
        self._values: list[float] = []

    def add(self, row: int, variables: list[int], values: Any) -> None:
        self._rows += [row] * len(values)
        self._variables += variables
        self._values += values

    def terms(self) -> Terms:
        variables = np.array(self._variables, dtype=np.int64).reshape(-1, self._degree)
        return Terms(
            np.array(self._rows, dtype=np.int64), variables, np.array(self._values, dtype=np.float64)
        )


def _domain(variable: Any) -> tuple[float, float, bool]:
    if variable.fixed:
        if variable.value is None:
            raise InputError(f"{variable.name} is fixed, but has no value. Give one: fix(1).")
        return variable.value, variable.value, False
    integer = variable.is_integer()
    if not integer and not variable.is_continuous():
        raise InputError(f"{variable.name} must range over an interval, or over its whole numbers.")
    return *_closed(*variable.bounds), integer


def _closed(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
