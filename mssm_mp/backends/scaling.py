"""Brings a program to ordinary sizes, since solvers' tolerances are absolute. Powers of 2 lose no digit."""

from dataclasses import dataclass, replace

import numpy as np

from mssm_mp.backends.program import Program
from mssm_mp.core.arrays import Floats

# A variable or a constraint of a size within this range is left alone. Others are brought to its middle.
_ORDINARY = (1.0, 2.0**10)
_MIDDLE = 2.0**5
_OBJECTIVE_SIZE = 2.0**10
# No cost may be more than this many times the size of the objective.
_COST_RANGE = 2.0**20
# A constraint is not scaled down so far that a term ends below this, as after a user's big-M of 1e12.
_SMALLEST_TERM = 2.0**-14
# How far along a chain of constraints a variable's size is inferred.
_PASSES = 4


@dataclass(frozen=True)
class Scaled:
    program: Program
    units: Floats
    """A variable of the original is this many times the scaled one."""
    objective_unit: float


def scale(program: Program, keep_objective: bool = False) -> Scaled:
    """With `keep_objective`, an objective of ordinary size stays in the units that raw options speak of."""
    sizes = _variable_sizes(program)
    units = _units(sizes)
    row_units = np.minimum(_units(_largest_terms(program, sizes)), _row_unit_limits(program, sizes))
    terms = program.gains * sizes
    size = max(terms.max(), np.abs(terms).max() / _COST_RANGE)
    kept = not size or (keep_objective and _ORDINARY[0] <= size <= _COST_RANGE)
    objective_unit = 1.0 if kept else float(_power_of_2(size / _OBJECTIVE_SIZE))
    linear, products = (
        replace(part, values=part.at(units) / row_units[part.rows])
        for part in (program.linear, program.products)
    )
    scaled = replace(
        program,
        gains=program.gains * units / objective_unit,
        offset=program.offset / objective_unit,
        lower=program.lower / units,
        upper=program.upper / units,
        linear=linear,
        products=products,
        row_lower=program.row_lower / row_units,
        row_upper=program.row_upper / row_units,
    )
    return Scaled(scaled, units, objective_unit)


def _variable_sizes(program: Program) -> Floats:
    """1 for a choice. A continuous variable is as large as its bounds and its tightest constraint allow."""
    reach = np.maximum(np.abs(program.lower), np.abs(program.upper))
    known = program.integer | (reach == 1) | (reach == 0)
    known[program.products.variables.ravel()] = True
    # Inferred from its constraints, a row whose only positive cell is 1e-12 would get that size.
    sizes = np.where(program.sums & np.isfinite(reach), reach, known & (reach > 0))
    known |= sizes > 0
    rows, variables, values = program.linear.rows, program.linear.variables[:, 0], program.linear.values
    for _ in range(_PASSES):
        if known.all():
            break
        others = _largest_terms(program, sizes)[rows]
        telling = ~known[variables] & (others > 0) & (values != 0)
        inferred = np.full(len(sizes), np.inf)
        np.minimum.at(inferred, variables[telling], others[telling] / np.abs(values[telling]))
        found = np.isfinite(inferred)
        sizes[found] = np.minimum(inferred, reach)[found]
        known |= found
    return np.where(known, sizes, np.where(np.isfinite(reach), reach, 1.0))


def _row_unit_limits(program: Program, sizes: Floats) -> Floats:
    smallest, terms = np.full(len(program.row_lower), np.inf), np.abs(program.linear.at(sizes))
    np.minimum.at(smallest, program.linear.rows, np.where(terms > 0, terms, np.inf))
    return np.maximum(1.0, _power_of_2(smallest / _SMALLEST_TERM))


def _largest_terms(program: Program, sizes: Floats) -> Floats:
    largest = np.zeros(len(program.row_lower))
    for terms in (program.linear, program.products):
        np.maximum.at(largest, terms.rows, np.abs(terms.at(sizes)))
    return largest


def _units(sizes: Floats) -> Floats:
    unusual = (sizes > 0) & ((sizes < _ORDINARY[0]) | (sizes > _ORDINARY[1]))
    return _power_of_2(np.where(unusual, sizes / _MIDDLE, 1.0))


def _power_of_2(numbers: Floats | float) -> Floats:
    return np.exp2(np.round(np.log2(numbers)))
