"""Scales a program so that its numbers have moderate magnitudes, because solvers' tolerances are absolute.

Every scale factor is a power of 2, so scaling causes no rounding error.
"""

from dataclasses import dataclass, replace

import numpy as np

from mssm_mp.backends.program import Program
from mssm_mp.backends.propagation import narrowed
from mssm_mp.core.arrays import Floats, Mask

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
    """An original variable, constraint or objective equals its unit times the scaled one."""

    program: Program
    units: Floats
    row_units: Floats
    objective_unit: float
    sizes: Floats
    """The estimated magnitude of each scaled variable."""
    widths: Floats
    """The width of a range that holds each scaled variable's optimal value."""
    objective_size: float
    """The magnitude of the scaled objective's largest term."""


def scale(program: Program, keep_objective: bool = False) -> Scaled:
    """Scale the variables, the constraints and the objective.

    With `keep_objective`, an objective of moderate magnitude is not scaled, because the user's solver options
    may refer to its value.
    """
    added = program.added
    # The bounds that a user gives to a variable are often far wider than the values that it can take.
    ranges = narrowed(program, added) if added.any() else program
    sizes = _variable_sizes(ranges, added)
    units = _units(sizes)
    row_units = np.minimum(_units(_largest_terms(program, sizes)), _row_unit_limits(program, sizes))
    terms = program.gains * sizes
    size = _objective_size(program, terms)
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
    widths = (ranges.upper - ranges.lower) / units
    return Scaled(scaled, units, row_units, objective_unit, sizes / units, widths, size / objective_unit)


def _objective_size(program: Program, terms: Floats) -> float:
    """Return the magnitude of the largest gain. A cost can usually be avoided, so it counts far less."""
    gains = np.where(program.lower < 0, np.abs(terms), terms)
    if gains.max() > 0:
        return float(max(gains.max(), np.abs(terms).max() / _COST_RANGE))
    return float(np.abs(terms).max())


def _variable_sizes(program: Program, added: Mask) -> Floats:
    """Estimate the magnitude of each variable.

    It is 1 for an integer variable. A sum of cells takes it from its bounds. For a variable that was `added`,
    it is the largest value that the variable's bounds and its tightest constraint allow.
    """
    reach = np.maximum(np.abs(program.lower), np.abs(program.upper))
    least = np.abs(np.clip(0.0, program.lower, program.upper))
    # From its constraints, a row whose only positive cell is 1e-12 would get the magnitude 1e-12.
    sizes = np.where(program.sums & ~program.integer & np.isfinite(reach), reach, ~added & (reach > 0))
    fixed = added & (program.lower == program.upper)
    sizes[fixed] = reach[fixed]
    in_products = program.products.variables.ravel()
    sizes[in_products] = reach[in_products] > 0
    known = ~added | fixed | (sizes > 0)
    rows, variables, values = program.linear.rows, program.linear.variables[:, 0], program.linear.values
    sides = np.abs(np.nan_to_num([program.row_lower, program.row_upper], posinf=0, neginf=0)).max(axis=0)
    for _ in range(_PASSES + 1):
        if known.all():
            break
        others = _largest_terms(program, sizes)[rows]
        open_terms = ~known[variables] & (values != 0)
        if (informative := open_terms & (others > 0)).any():
            others = np.maximum(others, sides[rows])
        else:
            # These variables meet only each other. Unless their sides are large, they stay as they are.
            informative, others = open_terms, np.maximum(np.abs(values), sides[rows])
        inferred = np.full(len(sizes), np.inf)
        np.minimum.at(inferred, variables[informative], others[informative] / np.abs(values[informative]))
        found = np.isfinite(inferred)
        sizes[found] = np.clip(inferred, least, reach)[found]
        known |= found
    return np.where(known, sizes, np.clip(1.0, least, reach))


def _row_unit_limits(program: Program, sizes: Floats) -> Floats:
    """Return the largest unit of each constraint that keeps all its terms visible to the solver."""
    rows, terms = program.linear.rows, np.abs(program.linear.at(sizes))
    of_sums = program.sums[program.linear.variables[:, 0]]
    # A cell that is tiny beside the sum that it is part of may vanish.
    matters = (terms > 0) & (of_sums | ~program.sums_of_cells()[rows])
    smallest = np.full(len(program.row_lower), np.inf)
    np.minimum.at(smallest, rows[matters], terms[matters])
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
