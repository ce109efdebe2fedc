"""A user's constraints on one submatrix, as arrays. Unlike the function that wrote them, they can be sent
to another process, saved, and checked quickly.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from mssm_mp.core.arrays import Floats, Indices, Mask
from mssm_mp.core.submatrix import Block

# An inequality holds if it is broken by at most this share of the size of its terms.
_ROUNDING = 1e-9
_MOST_REMEMBERED = 10_000


@dataclass(frozen=True, eq=False)
class Inequalities:
    """`rows @ r + columns @ c + own @ v ≤ limits`, where r and c mark a submatrix's rows and columns with 1.

    The variables v are the function's own. A submatrix is allowed if some values of them fit. An equality is
    two inequalities.
    """

    name: str
    rows: csr_array = field(repr=False)
    columns: csr_array = field(repr=False)
    own: csr_array = field(repr=False)
    limits: Floats = field(repr=False)
    lower: Floats = field(repr=False)
    """The lower bounds of v. The bounds always include 0, which is the value in an unused submatrix."""
    upper: Floats = field(repr=False)
    integer: Mask = field(repr=False)
    _fitted: dict[bytes, bool] = field(default_factory=dict, repr=False)
    """What `fits` has found out. A transposed copy shares it."""

    def slack(self, block: Block) -> Floats:
        """Return what the block leaves of each limit, with an allowance for rounding."""
        marks = np.zeros(self._lines.shape[1])
        marks[block.rows] = marks[self.rows.shape[1] + block.columns] = 1.0
        return self.limits - self._lines @ marks

    def slacks(self, rows: Mask, columns: Indices) -> Floats:
        """Return the slack of several choices of rows with the same columns, one choice in each row."""
        marks = np.zeros((len(rows), self._lines.shape[1]))
        marks[:, : rows.shape[1]], marks[:, rows.shape[1] + columns] = rows, 1.0
        return self.limits - (self._lines @ marks.T).T

    def hold(self, block: Block) -> bool:
        return self.fits(self.slack(block))

    def allow_columns(self, columns: Indices) -> bool:
        """Tell whether these columns meet the inequalities that name no row."""
        slack = self.slack(Block(columns[:0], columns))
        return self.fits(np.where(np.diff(self.rows.indptr) > 0, np.inf, slack))

    @cached_property
    def transposed(self) -> "Inequalities":
        return replace(self, rows=self.columns, columns=self.rows)

    def joined(self, other: "Inequalities") -> "Inequalities":
        """Add inequalities that have no variables of their own."""
        return replace(
            self,
            rows=csr_array(vstack([self.rows, other.rows])),
            columns=csr_array(vstack([self.columns, other.columns])),
            own=csr_array(vstack([self.own, csr_array((len(other.limits), len(self.lower)))])),
            limits=np.append(self.limits, other.limits),
        )

    @cached_property
    def _lines(self) -> csr_array:
        terms = csr_array(hstack([self.rows, self.columns]))
        return terms - _ROUNDING * abs(terms)

    @cached_property
    def has_own(self) -> Mask:
        """Marks the inequalities that name a variable of the function's own."""
        return np.diff(self.own.indptr) > 0

    def fits(self, slack: Floats) -> bool:
        """Tell whether some values of the function's own variables fit in the slack."""
        has_own = self.has_own
        if (slack[~has_own] < 0).any():
            return False
        if (slack >= 0).all():
            return True
        key = slack[has_own].tobytes()
        if key not in self._fitted:
            from scipy.optimize import Bounds, LinearConstraint, milp

            if len(self._fitted) == _MOST_REMEMBERED:
                self._fitted.clear()
            self._fitted[key] = milp(
                np.zeros(len(self.lower)),
                constraints=LinearConstraint(self.own, ub=np.where(has_own, slack, np.inf)),
                integrality=self.integer,
                bounds=Bounds(self.lower, self.upper),
            ).success
        return self._fitted[key]
