"""How far a solver that computes with tolerances can be trusted on a scaled program.

A solver tells two values apart only down to a share of the objective's largest term. That is fine enough
while the optimum is about as large as that term. But a huge cell that no answer can hold makes the term far
larger than the optimum, and the solver then loses the ordinary cells. So its bound is raised by what it can
lose. Solvers also fail on numbers near their tolerances and on very wide ranges, so they are given neither.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from mssm_mp.backends.program import Program
from mssm_mp.backends.scaling import Scaled

# These two are shares of the objective's largest term: the usual error of a bound, and the worst one.
_ROUNDING = 1e-9
_WORST_ERROR = 1e-6
# The usual error is within the default gap of a bound that is at least this share of the largest term.
_LARGE_BOUND = 1e-3
# Solvers take a smaller gain for 0, and drop a smaller coefficient from a constraint.
_VISIBLE_GAIN = 1e-6
_VISIBLE_COEFFICIENT = 1e-9
# A cell is left out of a sum that can be this many times as large.
_CELL_RANGE = 2.0**25
# A variable's bound is far if it is this many times the variable's magnitude.
_FAR = 2.0**20


@dataclass(frozen=True)
class Precision:
    """The default values are for a solver that computes exactly."""

    size: float = 0.0
    """The magnitude of the objective's largest term."""
    sees_all: bool = True
    """Whether even the smallest number that adds to the objective is larger than the worst error."""
    overlooked: float = 0.0
    """The most that the objective can gain from the terms that the solver does not see."""

    def safe(self, bound: float) -> tuple[float, float]:
        """Return the solver's bound, raised until it can be trusted, and the size of its rounding error."""
        if self.sees_all or abs(bound) >= _LARGE_BOUND * self.size:
            return bound + self.overlooked, _ROUNDING * self.size
        return bound + self.overlooked + _WORST_ERROR * self.size, 0.0


def without_tiny_terms(scaled: Scaled) -> tuple[Program, Precision]:
    """Return the program for the solver, and the precision of its bound as a bound on the whole program."""
    program, size = scaled.program, scaled.objective_size
    rows, variables = program.linear.rows, program.linear.variables[:, 0]
    gains, values = np.abs(program.gains), np.abs(program.linear.values)
    terms = values * scaled.sizes[variables]

    # A cell adds to the objective directly, or as a term of a constraint that holds a sum of cells.
    of_cells = program.sums_of_cells()[rows]
    of_sums = program.sums[variables] & of_cells
    largest_sum = np.zeros(len(program.row_lower))
    np.maximum.at(largest_sum, rows[of_sums], terms[of_sums])
    gain_per_unit = float((gains / scaled.units)[program.sums].max(initial=0.0))
    cells = np.where(largest_sum > 0, gain_per_unit * scaled.row_units, 0.0)[rows] * terms
    adding = np.concatenate([gains * scaled.sizes, cells])
    sees_all = bool(adding[adding > 0].min(initial=size) >= _WORST_ERROR * size)
    # An added variable can bring any term of its constraints into the objective.
    if (with_added := np.isin(rows, rows[program.added[variables]]) & (terms > 0)).any():
        sees_all &= bool(terms[with_added].min() >= _WORST_ERROR * terms[with_added].max())

    binary = (program.lower >= 0) & (program.upper <= 1) & ~program.sums & (scaled.units == 1)
    tiny_cells = binary[variables] & (terms * _CELL_RANGE < largest_sum[rows])
    faint = (gains > 0) & (gains < _VISIBLE_GAIN)
    overlooked = float(cells[tiny_cells].sum() + gains[faint] @ scaled.widths[faint])
    invisible = (values > 0) & (values < _VISIBLE_COEFFICIENT)
    if (values[invisible] * scaled.widths[variables[invisible]] > _VISIBLE_GAIN).any():
        overlooked = math.inf
    # Where a user's constraint holds sums of very different sizes, an error in the largest can decide it.
    sums = (scaled.sizes * scaled.units)[variables[program.sums[variables] & ~of_cells & (terms > 0)]]
    if len(sums) and _WORST_ERROR * sums.max() > np.quantile(sums, 0.25, method="lower"):
        overlooked = math.inf
    # A variable that cannot be 0 keeps its terms, because they are constants of their constraints.
    holds_zero = (program.lower <= 0) & (program.upper >= 0)
    left_out = tiny_cells | (invisible & holds_zero[variables])
    return replace(program, linear=program.linear.without(left_out)), Precision(size, sees_all, overlooked)


def without_far_bounds(program: Program, scaled: Scaled) -> Program | None:
    """Return the program without bounds such as 1e11 on a variable that stays near 1, or None if it has none.

    Solvers lose digits by adding such a bound to ordinary numbers, and then prove false optima.
    """
    far = _FAR * np.maximum(scaled.sizes, 1.0)
    low, high = program.lower < -far, program.upper > far
    # A solver needs the bounds of a product's variables.
    if program.quadratic or not np.isfinite([*program.lower[low], *program.upper[high]]).any():
        return None
    return replace(
        program, lower=np.where(low, -np.inf, program.lower), upper=np.where(high, np.inf, program.upper)
    )
