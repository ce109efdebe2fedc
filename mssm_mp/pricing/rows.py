"""Chooses the rows of submatrices whose columns are given, within the size limits and the constraints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.constraints import Constraints
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.submatrix import Block

_NO_ROWS = np.zeros(0, dtype=np.int64)
# The MIP's largest gain is scaled to this, and the solver may overlook that much.
_LARGEST_GAIN, _OVERLOOKED = 1e5, 1e-5


class Choice(NamedTuple):
    rows: Indices
    """It is empty where no allowed choice of positive weight was found."""
    value: float
    bound: float
    """No allowed choice of rows is worth more."""


@dataclass(frozen=True)
class RowChooser:
    """Each method takes `sums`: what each row of the matrix would add to the submatrix."""

    limits: SizeLimits
    constraints: Constraints

    def quick(self, sums: Floats, columns: Indices) -> Choice:
        """Take the best rows without the user's inequalities. If they break one, drop rows greedily."""
        rows = self._without_inequalities(sums)
        bound = float(sums[rows].sum())
        if bound <= 0 or not self.constraints.allow_columns(tuple(columns.tolist())):
            return Choice(_NO_ROWS, 0.0, 0.0)
        given = self.constraints.inequalities
        if not given or not given.rows.nnz or given.hold(Block(rows, columns)):
            return Choice(rows, bound, bound)
        rows = self._repaired(sums, Block(rows, columns))
        value = float(sums[rows].sum())
        if value > 0 and self._allows(Block(rows, columns)):
            return Choice(rows, value, bound)
        return Choice(_NO_ROWS, 0.0, bound)

    def best(self, sums: Floats, columns: Indices, budget: Budget) -> Choice:
        quick = self.quick(sums, columns)
        if quick.bound <= quick.value or not budget.left():
            return quick
        (block,), bound = self.jointly(sums[None], [columns], budget)
        value = float(sums[block.rows].sum())
        rows, value = (block.rows, value) if value > quick.value else quick[:2]
        return Choice(rows, value, max(value, min(bound, quick.bound)))

    def jointly(
        self, sums: Floats, sets: Sequence[Indices], budget: Budget, most: int = 1
    ) -> tuple[list[Block], float]:
        """Return up to `most` disjoint submatrices on these sets of columns, and a bound, by a MIP.

        For each set, its variables are the rows, the user's own variables, and whether the set is used.
        """
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import block_diag

        nothing = [Block(_NO_ROWS, columns) for columns in sets]
        gain = float(sums.clip(min=0).sum())
        if not gain:
            return nothing, 0.0
        # A row that loses more than all others gain is in no answer of positive weight.
        useful, unit = sums > -gain, float(sums.max()) / _LARGEST_GAIN
        given, (count, height) = self.constraints.inequalities, sums.shape
        own = (given.lower, given.upper, given.integer) if given else (np.zeros(0),) * 3

        def for_each_set(of_rows: Floats | float, of_own: Floats, of_used: float) -> Floats:
            parts = np.broadcast_to(of_rows, sums.shape), np.tile(of_own, (count, 1))
            return np.hstack([*parts, np.full((count, 1), of_used)]).ravel()

        system = [LinearConstraint(block_diag([self._of_one(height, columns) for columns in sets]), ub=0.0)]
        if (shared := self._between(sets, height, height + len(own[0]) + 1)) is not None:
            system.append(LinearConstraint(shared, ub=1.0))
        system.append(LinearConstraint(for_each_set(0.0, np.zeros(len(own[0])), 1.0), ub=most))
        solved = milp(
            for_each_set(np.where(useful, -sums / unit, 0.0), np.zeros(len(own[0])), 0.0),
            constraints=system,
            integrality=for_each_set(1.0, own[2], 1.0),
            bounds=Bounds(for_each_set(0.0, own[0], 0.0), for_each_set(useful * 1.0, own[1], 1.0)),
            options={"time_limit": min(max(budget.left(), 1e-3), 1e9), "mip_rel_gap": 1e-10},
        )
        if solved.x is None:
            return nothing, math.inf
        taken = solved.x.reshape(count, -1)[:, :height] > 0.5
        blocks = [Block(np.flatnonzero(rows), columns) for rows, columns in zip(taken, sets, strict=True)]
        # Within its tolerances, the solver may break an inequality.
        blocks = [block if self._allows(block) else Block(_NO_ROWS, block.columns) for block in blocks]
        return blocks, (_OVERLOOKED - solved.mip_dual_bound) * unit

    def _allows(self, block: Block) -> bool:
        return self.limits.allow(*map(len, block)) and not self.constraints.fault(block)

    def _without_inequalities(self, sums: Floats) -> Indices:
        if self.constraints.required_rows:
            sums = sums.copy()
            sums[list(self.constraints.required_rows)] = np.inf
        rows = np.flatnonzero(sums > 0)
        count = min(max(len(rows), self.limits.min_rows), self.limits.max_rows)
        if count != len(rows):
            rows = np.sort(np.argsort(-sums, kind="stable")[:count])
        return rows if len(rows) == count else _NO_ROWS

    def _repaired(self, sums: Floats, block: Block) -> Indices:
        """Keep the rows that gain most for their cost in the broken inequalities, as for a knapsack."""
        given, rows = self.constraints.inequalities, block.rows
        assert given
        slack = given.slack(block)
        broken = np.flatnonzero(slack < 0)
        costs = given.rows[broken][:, rows].toarray().clip(min=0)
        costs[:, np.isin(rows, self.constraints.required_rows)] = 0.0
        room = costs.sum(axis=1) + slack[broken]
        if (room < 0).any():
            return _NO_ROWS
        shares = (costs / costs.sum(axis=1, keepdims=True)).sum(axis=0)
        kept, waiting = shares == 0, np.flatnonzero(shares > 0)
        waiting = waiting[np.argsort(-sums[rows[waiting]] / shares[waiting], kind="stable")]
        while len(waiting := waiting[(costs[:, waiting] <= room[:, None]).all(axis=0)]):
            fitting = waiting[(costs[:, waiting].cumsum(axis=1) <= room[:, None]).all(axis=0)]
            kept[fitting], waiting = True, waiting[len(fitting) :]
            room -= costs[:, fitting].sum(axis=1)
        return rows[kept]

    def _of_one(self, height: int, columns: Indices) -> object:
        """Return the left sides of one submatrix's inequalities, whose right sides are 0."""
        from scipy.sparse import bmat, csr_array, eye

        given, limits = self.constraints.inequalities, self.limits
        required, each, total = (
            list(self.constraints.required_rows),
            eye(height).tocsr(),
            np.ones((1, height)),
        )
        parts = [
            (each, -np.ones(height)),
            (-each[required], np.ones(len(required))),
            (-total, [limits.min_rows]),
            (total, [-min(limits.max_rows, height)]),
        ]
        own = len(given.lower) if given else 0
        grid = [
            [csr_array(rows), csr_array((len(used), own)), csr_array(np.c_[used])] for rows, used in parts
        ]
        if given:
            left = given.limits - given.columns[:, columns].sum(axis=1)
            grid.append([given.rows, given.own, csr_array(-left[:, None])])
        return bmat(grid)

    def _between(self, sets: Sequence[Indices], height: int, stride: int) -> object | None:
        """Return the sums that are at most 1, because two submatrices may not share a cell or a line."""
        from scipy.sparse import csr_array, eye, kron

        exclusive = self.constraints.exclusive
        if exclusive == "rows":
            groups = [np.ones(len(sets), dtype=bool)]
        else:
            holds = np.array([np.isin(np.unique(np.concatenate(sets)), columns) for columns in sets])
            groups = list(np.unique(holds.T, axis=0))
        groups = [group for group in groups if group.sum() > 1]
        if not groups:
            return None
        variables = eye(1, stride, k=stride - 1) if exclusive == "columns" else eye(height, stride)
        return kron(csr_array(np.array(groups, dtype=np.float64)), variables, format="csr")
