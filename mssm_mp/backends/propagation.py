"""Bound propagation: narrows the ranges of a program's variables with what its linear constraints imply."""

from dataclasses import replace

import numpy as np

from mssm_mp.backends.program import Program
from mssm_mp.core.arrays import Floats, Mask

# A bound travels through a chain of at most this many constraints.
_PASSES = 6


def narrowed(program: Program, which: Mask) -> Program:
    """Narrow the ranges of the marked variables, which are continuous, and keep an optimal solution.

    Besides what the constraints imply, this uses the objective. A variable that gains from rising can always
    rise until some constraint may stop it, so its lower values are not needed. The same holds for falling.
    """
    rows = _Inequalities(program, which)
    free = which.copy()
    free[program.products.variables.ravel()] = False
    lower, upper = program.lower, program.upper
    for _ in range(_PASSES):
        before = lower, upper
        lower, upper = rows.implied(lower, upper)
        stop = np.minimum(upper, rows.limits(lower, upper, at_worst=True)[1])
        lower = np.where(free & (program.gains >= 0) & np.isfinite(stop), np.maximum(lower, stop), lower)
        stop = np.maximum(lower, rows.limits(lower, upper, at_worst=True)[0])
        upper = np.where(free & (program.gains <= 0) & np.isfinite(stop), np.minimum(upper, stop), upper)
        if np.array_equal(before, (lower, upper)):
            break
    return replace(program, lower=lower, upper=upper)


def clipped(program: Program, point: Floats) -> Floats:
    """Move each continuous variable into the range that the point's integer variables leave for it.

    A solver may break a constraint by its tolerance, and a big-M constant turns that into a large error.
    """
    point = np.clip(point, program.lower, program.upper)
    continuous = (program.lower < program.upper) & ~program.integer
    # The user's variables follow from the builder's, so they are moved last.
    for which in (continuous, continuous & program.added):
        point = _clipped(program, point, which) if which.any() else point
    return point


def _clipped(program: Program, point: Floats, continuous: Mask) -> Floats:
    rows = _Inequalities(program.substituted(~continuous, point), continuous)
    lower, upper = program.lower, program.upper
    for _ in range(_PASSES):
        before = lower, upper
        lower, upper = rows.implied(lower, upper)
        if np.array_equal(before, (lower, upper)):
            break
    return np.clip(point, lower, upper)


class _Inequalities:
    """The linear constraints that hold a marked variable, each side written as Σ value × variable ≤ limit."""

    def __init__(self, program: Program, which: Mask) -> None:
        rows, variables, values = program.linear.rows, program.linear.variables[:, 0], program.linear.values
        count = len(program.row_lower)
        wanted = np.zeros(count, dtype=bool)
        wanted[rows[which[variables]]] = True
        # A constraint with a product says nothing here about how far a variable can go.
        unknown = np.zeros(count, dtype=bool)
        unknown[program.products.rows] = True
        self._sides = np.concatenate([program.row_upper, -program.row_lower])
        rows = np.concatenate([rows, rows + count])
        values = np.concatenate([values, -values])
        kept = np.tile(wanted, 2)[rows] & np.isfinite(self._sides)[rows] & (values != 0)
        self._rows, self._variables, self._values = rows[kept], np.tile(variables, 2)[kept], values[kept]
        self._unknown = np.tile(unknown, 2)[self._rows]
        self._which = which

    def implied(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        """Return the ranges without the values that break a constraint whatever the other variables are."""
        low, high = self.limits(lower, upper, at_worst=False)
        # Rounding, or an infeasible program, could make the ends cross.
        low = np.where(self._which, np.clip(low, lower, upper), lower)
        return low, np.where(self._which, np.clip(high, low, upper), upper)

    def limits(self, lower: Floats, upper: Floats, at_worst: bool) -> tuple[Floats, Floats]:
        """Return how low and how high each variable can go, with the others at their best or worst."""
        values, variables = self._values, self._variables
        rising = values > 0
        infinity = np.inf if at_worst else -np.inf
        terms = values * np.where(rising == at_worst, upper[variables], lower[variables])
        others = np.where(self._unknown, infinity, self._sums_of_others(terms, infinity))
        limit = (self._sides[self._rows] - others) / values
        low, high = np.full(len(lower), -np.inf), np.full(len(lower), np.inf)
        np.maximum.at(low, variables[~rising], limit[~rising])
        np.minimum.at(high, variables[rising], limit[rising])
        return low, high

    def _sums_of_others(self, terms: Floats, infinity: float) -> Floats:
        """Return, for each term, the sum of the other terms of its inequality."""
        rows, count = self._rows, len(self._sides)
        # Each inequality's largest term is kept apart. Adding it and subtracting it would lose the others.
        largest = np.zeros(count)
        np.maximum.at(largest, rows, np.abs(terms))
        positions = np.flatnonzero(np.abs(terms) == largest[rows])
        positions = positions[np.unique(rows[positions], return_index=True)[1]]
        largest[rows[positions]] = terms[positions]
        small = terms.copy()
        small[positions] = 0.0
        rest = np.bincount(rows, small, count)
        with np.errstate(invalid="ignore"):
            others = rest[rows] - small + largest[rows]
        others[positions] = rest[rows[positions]]
        return np.where(np.isnan(others), infinity, others)
