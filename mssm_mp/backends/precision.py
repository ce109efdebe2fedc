"""How far a solver that computes with tolerances can be trusted on a scaled program.

A solver tells two values apart only down to a share of the objective's largest term. That is fine enough
while the optimum is about as large as that term. But a huge cell that no answer can hold makes the term far
larger than the optimum, and the solver then loses the ordinary cells. Its bound is raised by what it can lose.
"""

import math
from dataclasses import dataclass

import numpy as np

from mssm_mp.backends.scaling import Scaled

# These two are shares of the objective's largest term: the usual error of a bound, and the worst one.
_ROUNDING = 1e-9
_WORST_ERROR = 1e-6
# The usual error is within the default gap of a bound that is at least this share of the largest term.
_LARGE_BOUND = 1e-3
# Solvers take a smaller gain for 0, and drop a smaller coefficient from a constraint.
_VISIBLE_GAIN = 1e-6
VISIBLE_COEFFICIENT = 1e-9


@dataclass(frozen=True)
class Precision:
    """The default values are for a solver that computes exactly."""

    size: float = 0.0
    """The magnitude of the objective's largest term."""
    sees_all: bool = True
    """Whether even the smallest number that adds to the objective is larger than the worst error."""
    overlooked: float = 0.0
    """The most that the objective can gain from the terms that the solver takes for 0."""

    @classmethod
    def of(cls, scaled: Scaled) -> "Precision":
        program, size = scaled.program, scaled.objective_size
        rows, variables = program.linear.rows, program.linear.variables[:, 0]
        gains, values = np.abs(program.gains), np.abs(program.linear.values)

        faint = (gains > 0) & (gains < _VISIBLE_GAIN)
        overlooked = float(gains[faint] @ scaled.widths[faint])
        dropped = (values > 0) & (values < VISIBLE_COEFFICIENT)
        if (values[dropped] * scaled.widths[variables[dropped]] > _VISIBLE_GAIN).any():
            overlooked = math.inf

        # A cell adds to the objective directly, or as a term of a constraint that holds a sum of cells.
        of_sums = program.sums[variables]
        worth = np.zeros(len(program.row_lower))
        per_unit = float((gains / scaled.units)[program.sums].max(initial=0.0))
        worth[rows[of_sums]] = per_unit * scaled.row_units[rows[of_sums]]
        terms = np.concatenate([gains * scaled.sizes, worth[rows] * values * scaled.sizes[variables]])
        return cls(size, bool(terms[terms > 0].min(initial=size) >= _WORST_ERROR * size), overlooked)

    def safe(self, bound: float) -> tuple[float, float]:
        """Return the solver's bound, raised until it can be trusted, and the size of its rounding error."""
        if self.sees_all or abs(bound) >= _LARGE_BOUND * self.size:
            return bound + self.overlooked, _ROUNDING * self.size
        return bound + self.overlooked + _WORST_ERROR * self.size, 0.0
