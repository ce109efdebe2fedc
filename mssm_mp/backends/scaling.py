"""Scales a program so that its numbers have moderate magnitudes, because solvers' tolerances are absolute.

Every scale factor is a power of 2, so scaling causes no rounding error.
"""

from dataclasses import dataclass, replace

import numpy as np

from mssm_mp.backends.program import Program
from mssm_mp.core.arrays import Floats

# A variable or a constraint whose magnitude is in this range is not scaled. Others are scaled to its middle.
_ORDINARY = (1.0, 2.0**10)
_MIDDLE = 2.0**5
_OBJECTIVE_SIZE = 2.0**10
# No cost may be more than this many times the size of the objective.
_COST_RANGE = 2.0**20
# Scaling must not make a term smaller than this. That could happen beside a user's big-M of 1e12.
_SMALLEST_TERM = 2.0**-14
# A variable's magnitude is inferred through a chain of at most this many constraints.
_PASSES = 4


@dataclass(frozen=True)
class Scaled:
    program: Program
    units: Floats
    """The scale factors: an original variable equals its factor times the scaled variable."""
    objective_unit: float


def scale(program: Program, keep_objective: bool = False) -> Scaled:
    """Scale the variables, the constraints and the objective.

    With `keep_objective`, an objective of moderate magnitude is not scaled, because the user's solver options
    may refer to its value.
    """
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
    """Estimate the magnitude of each variable.

    It is 1 for an integer variable. For a continuous one, it is the largest value that the variable's bounds
    and its tightest constraint allow.
    """
    reach = np.maximum(np.abs(program.lower), np.abs(program.upper))
    known = program.integer | (reach == 1) | (reach == 0)
    known[program.products.variables.ravel()] = True
    # A sum of cells takes its magnitude from its bounds. From its constraints, a row whose only positive cell
    # is 1e-12 would get the magnitude 1e-12.
    sizes = np.where(program.sums & np.isfinite(reach), reach, known & (reach > 0))
    known |= sizes > 0
    rows, variables, values = program.linear.rows, program.linear.variables[:, 0], program.linear.values
    for _ in range(_PASSES):
        if known.all():
            break
        others = _largest_terms(program, sizes)[rows]
        informative = ~known[variables] & (others > 0) & (values != 0)
        inferred = np.full(len(sizes), np.inf)
        np.minimum.at(inferred, variables[informative], others[informative] / np.abs(values[informative]))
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
