"""A model as plain arrays, which is what travels to a solver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from mssm_mp.core.arrays import Floats, Indices, Mask

# A constraint holds if it is broken by no more than this share of its largest term.
_SLACK = 1e-9


@dataclass(frozen=True)
class Terms:
    """Term t adds `values[t]` times its variables to constraint `rows[t]`. They are sorted by constraint."""

    rows: Indices
    variables: Indices
    """One line a term: one variable in a linear term, and two in a product."""
    values: Floats

    def starts(self, constraints: int) -> Indices:
        """Where each constraint's terms begin, and where the last one's end."""
        return np.searchsorted(self.rows, np.arange(constraints + 1))

    def by_constraint(self, constraints: int, variables: Sequence[Any]) -> Iterator[list[list[Any]]]:
        """For each constraint: its coefficients, then a list of the solver's variables for each factor."""
        lists = [
            self.values.tolist(),
            *([variables[v] for v in factor] for factor in self.variables.T.tolist()),
        ]
        for first, last in pairwise(self.starts(constraints).tolist()):
            yield [whole[first:last] for whole in lists]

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
    """The variables that hold a sum of cells, and whose bounds tell their size."""
    linear: Terms
    products: Terms
    row_lower: Floats
    row_upper: Floats

    @property
    def quadratic(self) -> bool:
        return len(self.products.values) > 0

    def size(self) -> dict[str, int]:
        return {
            "variables": len(self.gains),
            "constraints": len(self.row_lower),
            "nonzeros": len(self.linear.values) + len(self.products.values),
        }

    def constraints(self, variables: Sequence[Any]) -> Iterator[tuple[float, float, Any, Any]]:
        """Each one's two sides, linear terms and products, for a solver that takes them one by one."""
        linear, products = (
            terms.by_constraint(len(self.row_lower), variables) for terms in (self.linear, self.products)
        )
        return zip(self.row_lower.tolist(), self.row_upper.tolist(), linear, products, strict=True)

    def relaxed(self) -> "Program":
        return replace(self, integer=np.zeros_like(self.integer))

    def value(self, point: Floats) -> float:
        return float(self.gains @ point) + self.offset

    def loose_bound(self) -> float:
        """The objective with each variable at its better end, which may be infinite."""
        return self.value(np.where(self.gains > 0, self.upper, np.where(self.gains < 0, self.lower, 0.0)))

    def rules_out(self, point: Floats) -> bool:
        """Whether the point breaks a bound or a constraint. What involves a NaN is not judged."""
        sums, sizes = np.zeros((2, len(self.row_lower)))
        for terms in (self.linear, self.products):
            values = terms.at(point)
            sums += np.bincount(terms.rows, values, len(sums))
            sizes += np.bincount(terms.rows, np.abs(values), len(sums))
        return _outside(point, self.lower, self.upper, np.abs(point)) or _outside(
            sums, self.row_lower, self.row_upper, sizes
        )


def _outside(values: Floats, lower: Floats, upper: Floats, sizes: Floats) -> bool:
    return bool(((values < lower - _SLACK * sizes) | (values > upper + _SLACK * sizes)).any())
