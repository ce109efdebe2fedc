"""Restates a linear program in whole numbers, for CP-SAT, so that its bound stays true.

A continuous variable becomes a whole number of small steps, and a constraint is multiplied by a power of 2
and rounded. Each constraint is then widened by the most that this can change it. So the rounded copy of every
solution is still feasible, and the bound is raised by the most that the copy can be worth less.
"""

from dataclasses import dataclass, replace

import numpy as np

from mssm_mp.backends.program import Program, Terms
from mssm_mp.backends.propagation import narrowed
from mssm_mp.core.arrays import Floats, Mask
from mssm_mp.core.errors import SolverError

# A continuous variable's range has 2 to this power of steps. A rounded constraint is at least as fine.
_STEP_BITS = 30
# No sum has more bits than this, so floating-point numbers hold it exactly.
_SUM_BITS = 52


@dataclass(frozen=True)
class WholeProgram:
    program: Program
    """All its numbers are whole, apart from its offset and its infinite sides."""
    steps: Floats
    """An original variable is its step times the whole one."""
    objective_unit: float
    slack: float

    def bound(self, whole_bound: float) -> float:
        """Turn a bound on the whole program into a bound on the original."""
        return (whole_bound + self.slack) * self.objective_unit


def in_whole_numbers(program: Program) -> WholeProgram:
    continuous = ~program.integer
    unbounded = np.isinf(program.lower) | np.isinf(program.upper)
    if (continuous | unbounded).any():
        program = _bounded(program, continuous | unbounded)
    reach = np.maximum(np.abs(program.lower), np.abs(program.upper))
    steps = np.where(continuous & (reach > 0), np.exp2(_bits(reach) - _STEP_BITS), 1.0)
    fixed = continuous & (program.lower == program.upper) & (reach > 0)
    # A fixed variable is exactly one step.
    steps[fixed] = reach[fixed]
    lower, upper = np.floor(program.lower / steps), np.ceil(program.upper / steps)
    rounded = continuous & (lower < upper)

    # The objective is rounded as one more constraint.
    count, gaining = len(program.row_lower), np.flatnonzero(program.gains)
    rows = np.concatenate([program.linear.rows, np.full(len(gaining), count)])
    variables = np.concatenate([program.linear.variables[:, 0], gaining])
    values = np.concatenate([program.linear.values, program.gains[gaining]]) * steps[variables]
    reach = np.maximum(np.abs(lower), np.abs(upper))[variables]
    factors = _factors(Terms(rows, variables, values), reach, rounded[variables], count + 1)
    values *= factors[rows]
    whole = np.round(values)
    errors = np.abs(values - whole) * reach + np.where(rounded[variables], np.abs(values) / 2, 0.0)
    slack = np.bincount(rows, errors, count + 1).astype(np.float64)

    gains, own = np.zeros(len(steps)), rows < count
    gains[gaining] = whole[~own]
    restated = replace(
        program,
        gains=gains,
        offset=program.offset * factors[-1],
        lower=lower,
        upper=upper,
        integer=np.ones_like(continuous),
        linear=replace(program.linear, values=whole[own]),
        row_lower=-_whole_side(-program.row_lower * factors[:-1], slack[:-1]),
        row_upper=_whole_side(program.row_upper * factors[:-1], slack[:-1]),
    )
    return WholeProgram(restated, steps, float(1 / factors[-1]), float(slack[-1]))


def _bounded(program: Program, which: Mask) -> Program:
    program = narrowed(program, which)
    if not np.abs([program.lower, program.upper])[:, program.integer].max(initial=0) < 2**_SUM_BITS or not (
        np.isfinite([program.lower, program.upper]).all()
    ):
        raise SolverError(
            "CP-SAT needs a finite range for each variable. "
            "Give bounds to the variables that were added to the model, or use another --backend."
        )
    return program


def _whole_side(sides: Floats, slack: Floats) -> Floats:
    """Round upper sides down. A side such as 0.3 − 0.1 may lie just below the whole number that was meant."""
    return np.floor(sides + slack + np.minimum(1e-12 * np.abs(np.nan_to_num(sides, posinf=0)), 0.5))


def _factors(terms: Terms, reach: Floats, rounded: Mask, count: int) -> Floats:
    """Return a power of 2 for each constraint that makes its coefficients whole, or else fine enough."""
    nonzero = terms.values != 0
    rows, values = terms.rows[nonzero], np.abs(terms.values[nonzero])
    mantissas, exponents = np.frexp(values)
    digits = (mantissas * 2.0**53).astype(np.int64)
    bits_to_be_whole = 53 - exponents - np.log2(digits & -digits)

    exact, for_steps = np.full((2, count), -np.inf)
    np.maximum.at(exact, rows, bits_to_be_whole)
    np.maximum.at(for_steps, rows[rounded[nonzero]], bits_to_be_whole[rounded[nonzero]])
    size = _bits(np.bincount(rows, values * np.maximum(reach[nonzero], 1.0), count).astype(np.float64))
    most = _SUM_BITS - size
    # The error of a coefficient counts once for each step of its variable, so those come first.
    fine = np.minimum(np.maximum(_STEP_BITS + 2 - size, for_steps), most)
    return np.exp2(np.where(np.isinf(exact), 0.0, np.where(exact <= most, exact, fine)))


def _bits(numbers: Floats) -> Floats:
    """Return the exponent of the smallest power of 2 above each number."""
    return np.frexp(numbers)[1].astype(np.float64)
