"""Chooses the rows of submatrices whose columns are given, within the size limits and the constraints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.constraints import MILP_INFEASIBLE, Constraints
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.submatrix import Block

_NO_ROWS = np.zeros(0, dtype=np.int64)
# The MIP's largest gain is scaled to this, and the solver may overlook that much.
_LARGEST_GAIN, _OVERLOOKED = 1e5, 1e-5
_ROUNDING = 1e-9
# On more free rows, the solver's presolve is slow and does not look at the clock.
_MOST_TO_PRESOLVE = 2000
# With so few rows, listing every choice is quicker than a MIP, unless many choices need a check of their own.
_MOST_ROWS_TO_LIST, _MOST_CHECKS = 12, 100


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

    def best(self, sums: Floats, columns: Indices, budget: Budget, above: float = 0.0) -> Choice:
        """Find the best rows. Stop early where they prove to be worth no more than `above`."""
        quick = self.quick(sums, columns)
        if quick.bound <= max(quick.value, above):
            return quick
        if len(sums) <= _MOST_ROWS_TO_LIST and (listed := self._by_listing(sums, columns)):
            return listed
        gains, bound = self._with_one_multiplier(sums, columns)
        quick = quick._replace(bound=max(quick.value, min(quick.bound, bound)))
        if quick.bound <= max(quick.value, above) or not budget.left():
            return quick
        # Reduced-cost fixing: to decide one of these rows against its gain would cost more than the gap.
        decided = np.where(np.abs(gains) > (bound - quick.value) + _ROUNDING * bound, np.sign(gains), 0.0)
        (block,), bound = self.jointly(sums[None], [columns], budget, decided=decided * (quick.value > 0))
        value = float(sums[block.rows].sum())
        rows, value = (block.rows, value) if value > quick.value else quick[:2]
        return Choice(rows, value, max(value, min(bound, quick.bound)))

    def jointly(
        self,
        sums: Floats,
        sets: Sequence[Indices],
        budget: Budget,
        most: int = 1,
        decided: Floats | float = 0.0,
    ) -> tuple[list[Block], float]:
        """Return up to `most` disjoint submatrices on these sets of columns, and a bound, by a MIP.

        For each set, its variables are the rows, the user's own variables, and whether the set is used.
        `decided` is 1 for a row that must be taken, and −1 for one that must not.
        """
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import block_diag

        nothing = [Block(_NO_ROWS, columns) for columns in sets]
        gain = float(sums.clip(min=0).sum())
        if not gain:
            return nothing, 0.0
        # A row that loses more than all others gain is in no answer of positive weight.
        useful, unit = (sums > -gain) & np.greater_equal(decided, 0), float(sums.max()) / _LARGEST_GAIN
        given, (count, height) = self.constraints.inequalities, sums.shape
        own = (given.lower, given.upper, given.integer) if given else (np.zeros(0),) * 3

        def for_each_set(of_rows: ArrayLike, of_own: ArrayLike, of_used: float) -> Floats:
            parts = np.broadcast_to(of_rows, sums.shape), np.tile(of_own, (count, 1))
            return np.hstack([*parts, np.full((count, 1), of_used)]).ravel()

        system = [LinearConstraint(block_diag([self._of_one(height, columns) for columns in sets]), ub=0.0)]
        if (shared := self._between(sets, height, height + len(own[0]) + 1)) is not None:
            system.append(LinearConstraint(shared, ub=1.0))
        # The empty answer is left out, so that its bound of 0 needs no allowance for the solver's tolerance.
        system.append(LinearConstraint(for_each_set(0.0, np.zeros(len(own[0])), 1.0), lb=1, ub=most))
        solved = milp(
            for_each_set(np.where(useful, -sums / unit, 0.0), np.zeros(len(own[0])), 0.0),
            constraints=system,
            integrality=for_each_set(1.0, own[2], 1.0),
            bounds=Bounds(
                for_each_set(np.greater(decided, 0), own[0], 0.0), for_each_set(useful, own[1], 1.0)
            ),
            options={
                "time_limit": min(max(budget.left(), 1e-3), 1e9),
                "mip_rel_gap": 1e-10,
                "presolve": bool((useful & np.equal(decided, 0)).sum() <= _MOST_TO_PRESOLVE),
            },
        )
        if solved.x is None:
            return nothing, 0.0 if solved.status == MILP_INFEASIBLE else math.inf
        taken = solved.x.reshape(count, -1)[:, :height] > 0.5
        blocks = [Block(np.flatnonzero(rows), columns) for rows, columns in zip(taken, sets, strict=True)]
        # Within its tolerances, the solver may break an inequality.
        blocks = [block if self._allows(block) else Block(_NO_ROWS, block.columns) for block in blocks]
        return blocks, max(_OVERLOOKED - solved.mip_dual_bound, 0.0) * unit

    def _by_listing(self, sums: Floats, columns: Indices) -> Choice | None:
        given = self.constraints.inequalities
        assert given
        choices = (np.arange(1, 2 ** len(sums))[:, None] >> np.arange(len(sums))) & 1 > 0
        values, counts = np.where(choices, sums, 0.0).sum(axis=1), choices.sum(axis=1)
        useful = (values > 0) & (counts >= self.limits.min_rows) & (counts <= self.limits.max_rows)
        useful &= choices[:, list(self.constraints.required_rows)].all(axis=1)
        choices, values = choices[useful], values[useful]
        slacks = given.slacks(choices, columns)
        order = np.argsort(-values, kind="stable")
        order = order[(slacks[order][:, ~given.has_own] >= 0).all(axis=1)]
        for at in order[:_MOST_CHECKS]:
            if given.fits(slacks[at]):
                return Choice(np.flatnonzero(choices[at]), float(values[at]), float(values[at]))
        return Choice(_NO_ROWS, 0.0, 0.0) if len(order) <= _MOST_CHECKS else None

    def _with_one_multiplier(self, sums: Floats, columns: Indices) -> tuple[Floats, float]:
        """Relax the first broken inequality, as for a knapsack. Return each row's gain, and the bound."""
        given = self.constraints.inequalities
        assert given
        slack = given.slack(Block(np.flatnonzero(sums > 0), columns))
        for broken in np.flatnonzero((slack < 0) & ~given.has_own)[:1]:
            costs = given.rows[[broken]].toarray()[0]
            # As the multiplier rises past a row's ratio, that row leaves or enters, which makes room.
            movable = np.flatnonzero(np.isfinite(sums) & np.where(sums > 0, costs > 0, costs < 0))
            movable = movable[np.argsort(sums[movable] / costs[movable], kind="stable")]
            for row in movable[np.abs(costs[movable]).cumsum() >= -slack[broken]][:1]:
                multiplier = sums[row] / costs[row]
                gains = sums - multiplier * costs
                room = given.slack(Block(_NO_ROWS, columns))[broken]
                return gains, float(gains.clip(min=0).sum() + multiplier * room)
        return sums, float(sums.clip(min=0).sum())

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
        parts: list[tuple[ArrayLike, Floats]] = [
            (each, -np.ones(height)),
            (-each[required], np.ones(len(required))),
            (-total, np.full(1, limits.min_rows)),
            (total, np.full(1, -min(limits.max_rows, height))),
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
