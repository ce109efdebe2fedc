"""Converts a Pyomo model to the plain arrays of a `Program`."""

import math
from array import array
from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.common.gc_manager import PauseGC

from mssm_mp.backends.polynomial import Polynomial, Positions
from mssm_mp.backends.program import Program, Terms
from mssm_mp.core.errors import InputError
from mssm_mp.models.components import all_variables, refuse_unsupported
from mssm_mp.models.statement import decisions, sums


def active_objective(model: pyo.ConcreteModel) -> Any:
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(
            f"The model has {len(objectives)} active objectives, and needs one. "
            "To use your own, call model.objective.deactivate() first."
        )
    return objectives[0]


def active_constraints(model: pyo.ConcreteModel) -> Iterable[Any]:
    """Return the model's constraints in the order of the program's."""
    return model.component_data_objects(pyo.Constraint, active=True)


def flatten(model: pyo.ConcreteModel, check: Callable[[], None] = lambda: None) -> tuple[Program, list[Any]]:
    """Return the program, and the model's variables in the program's order. The `decisions` come first.

    A program always maximises, so a minimised objective is negated. `check` is called regularly, and may
    raise an exception to stop the work.
    """
    refuse_unsupported(model, "The back ends take")
    with PauseGC():
        everything = [*decisions(model), *all_variables(model)]
        arrays = _Arrays(list({id(variable): variable for variable in everything}.values()), check)
        for constraint in active_constraints(model):
            check()
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            arrays.add(Polynomial(body, arrays.positions, constraint), lower, upper)
        return arrays.program(active_objective(model), sums(model)), arrays.variables


class _Arrays:
    def __init__(self, variables: list[Any], check: Callable[[], None]) -> None:
        self.variables = variables
        self.positions = Positions()
        self._domains: list[tuple[float, float, bool]] = []
        for position, variable in enumerate(variables):
            check()
            self.positions[id(variable)] = position
            self._domains.append(_domain(variable))
        self._ranges: list[tuple[float, float]] = []
        self._linear, self._products = _TermList(1), _TermList(2)

    def add(self, terms: Polynomial, lower: float | None, upper: float | None) -> None:
        row = len(self._ranges)
        self._linear.add(row, terms.linear.keys(), terms.linear.values())
        if terms.products:
            self._products.add(row, terms.factors, terms.products)
        lower, upper = _closed(lower, upper)
        self._ranges.append((lower - terms.constant, upper - terms.constant))

    def program(self, objective: Any, summing: list[Any]) -> Program:
        sign = 1.0 if objective.sense == pyo.maximize else -1.0
        terms = Polynomial(objective.expr, self.positions, objective)
        if terms.products:
            # The solvers take products in constraints, so one more variable stands for the objective.
            terms.linear[len(self.variables)] = -1.0
            self.add(terms, 0.0, 0.0)
            self._domains.append((-math.inf, math.inf, False))
            terms.linear, terms.constant = {len(self.variables): 1.0}, 0.0
        gains, offset = np.zeros(len(self._domains)), sign * terms.constant
        gains[list(terms.linear)] = sign * np.array(list(terms.linear.values()))
        lower, upper, integer = np.array(self._domains, dtype=np.float64).T.copy()
        row_lower, row_upper = np.array(self._ranges, dtype=np.float64).reshape(-1, 2).T.copy()
        linear, products = self._linear.terms(), self._products.terms()
        if not all(np.isfinite(numbers).all() for numbers in (gains, offset, linear.values, products.values)):
            raise InputError("The model has a coefficient that is infinite or not a number.")
        is_sum = np.isin(np.arange(len(gains)), [self.positions[id(variable)] for variable in summing])
        return Program(
            gains, offset, lower, upper, integer > 0, is_sum, linear, products, row_lower, row_upper
        )


class _TermList:
    def __init__(self, degree: int) -> None:
        self._degree = degree
        self._rows, self._variables, self._values = array("q"), array("q"), array("d")

    def add(self, row: int, variables: Iterable[int], values: Collection[float]) -> None:
        self._rows += array("q", [row]) * len(values)
        self._variables.fromlist(list(variables))
        self._values.fromlist(list(values))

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
