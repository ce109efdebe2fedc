"""A model as plain arrays, which can be sent to the solver's process."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from mssm_mp.core.arrays import Floats, Indices, Mask

# A constraint counts as satisfied if its violation is at most this share of the size of its terms.
_FEASIBILITY_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Terms:
    """The terms of all constraints, sorted by constraint.

    Term t is `values[t]` times the product of `variables[t]`, and belongs to constraint `rows[t]`.
    """

    rows: Indices
    variables: Indices
    """One row for each term, with one variable for a linear term and two for a product."""
    values: Floats

    def starts(self, constraints: int) -> Indices:
        """Return the position of each constraint's first term, followed by the total number of terms."""
        return np.searchsorted(self.rows, np.arange(constraints + 1))

    def by_constraint(self, constraints: int, variables: Sequence[Any]) -> Iterator[list[list[Any]]]:
        """Yield, for each constraint, its coefficients and one list of solver variables for each factor."""
        lists = [
            self.values.tolist(),
            *([variables[v] for v in factor] for factor in self.variables.T.tolist()),
        ]
        for first, last in pairwise(self.starts(constraints).tolist()):
            yield [items[first:last] for items in lists]

    def without(self, which: Mask) -> "Terms":
        return Terms(self.rows[~which], self.variables[~which], self.values[~which]) if which.any() else self

    def at(self, point: Floats) -> Floats:
        return self.values * point[self.variables].prod(axis=1)


@dataclass(frozen=True)
class Program:
    """Maximise gains · x + offset, with lower ≤ x ≤ upper and row_lower ≤ linear + products ≤ row_upper."""

    gains: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Mask
    sums: Mask
    """Marks the variables that hold a sum of cells. Scaling takes their magnitude from their bounds."""
    linear: Terms
    products: Terms
    row_lower: Floats
    row_upper: Floats

    @property
    def quadratic(self) -> bool:
        return len(self.products.values) > 0

    @property
    def added(self) -> Mask:
        """Marks the continuous variables that are neither a sum of cells nor a share between 0 and 1."""
        return ~(self.integer | self.sums | ((self.lower >= 0) & (self.upper == 1)))

    def size(self) -> dict[str, int]:
        return {
            "variables": len(self.gains),
            "constraints": len(self.row_lower),
            "nonzeros": len(self.linear.values) + len(self.products.values),
        }

    def constraints(self, variables: Sequence[Any]) -> Iterator[tuple[float, float, Any, Any]]:
        """Return the lower side, upper side, linear terms and products of each constraint in turn."""
        linear, products = (
            terms.by_constraint(len(self.row_lower), variables) for terms in (self.linear, self.products)
        )
        return zip(self.row_lower.tolist(), self.row_upper.tolist(), linear, products, strict=True)

    def sums_of_cells(self) -> Mask:
        """Mark the constraints that tie a sum to its cells. They hold one or two sums, and nothing added."""
        rows, variables, count = self.linear.rows, self.linear.variables[:, 0], len(self.row_lower)
        sums, added = (np.bincount(rows, which[variables], count) for which in (self.sums, self.added))
        return (sums > 0) & (sums <= 2) & (added == 0)

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros_like(self.integer))

    def with_whole_bounds(self) -> "Program":
        """Round the bounds of the integer variables inwards. Some solvers fail on fractional ones."""
        lower = np.where(self.integer, np.ceil(self.lower - _FEASIBILITY_TOLERANCE), self.lower)
        upper = np.where(self.integer, np.floor(self.upper + _FEASIBILITY_TOLERANCE), self.upper)
        return replace(self, lower=lower, upper=upper)

    def substituted(self, which: Mask, point: Floats) -> "Program":
        """Replace the linear terms of the marked variables by their values at the point."""
        terms, gone = self.linear, which[self.linear.variables[:, 0]]
        constants = np.bincount(terms.rows[gone], terms.at(point)[gone], len(self.row_lower))
        return replace(
            self,
            linear=terms.without(gone),
            row_lower=self.row_lower - constants,
            row_upper=self.row_upper - constants,
        )

    def value(self, point: Floats) -> float:
        return float(self.gains @ point) + self.offset

    def loose_bound(self) -> float:
        """Return the objective with every variable at its best bound. The value may be infinite."""
        return self.value(np.where(self.gains > 0, self.upper, np.where(self.gains < 0, self.lower, 0.0)))

    def rules_out(self, point: Floats, errors: Floats | None = None) -> bool:
        """Return whether the point violates a bound or a constraint. Those that involve a NaN are skipped.

        `errors` says by how much the value of each variable may be wrong.
        """
        sums, slack = np.zeros((2, len(self.row_lower)))
        for terms in (self.linear, self.products):
            values = terms.at(point)
            allowed = _FEASIBILITY_TOLERANCE * np.abs(values)
            if errors is not None:
                allowed += np.abs(terms.at(np.abs(point) + errors)) - np.abs(values)
            sums += np.bincount(terms.rows, values, len(sums))
            slack += np.bincount(terms.rows, allowed, len(sums))
        return _outside(point, self.lower, self.upper, _FEASIBILITY_TOLERANCE * np.abs(point)) or _outside(
            sums, self.row_lower, self.row_upper, slack
        )

    def reduced_costs(self, duals: Floats) -> Floats:
        """Return each variable's gain, less the duals of the linear constraints that hold it."""
        charges = self.linear.values * duals[self.linear.rows]
        return self.gains - np.bincount(self.linear.variables[:, 0], charges, len(self.gains))


def _outside(values: Floats, lower: Floats, upper: Floats, slack: Floats) -> bool:
    return bool(((values < lower - slack) | (values > upper + slack)).any())
