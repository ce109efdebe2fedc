"""The column-set master, decomposed by rows and solved by the engine's first-order method.

It needs no LP solver and no overlap groups, and always carries on from its last point. It takes no limits
on rows.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from mssm_mp.colgen.duals import Duals, from_prices
from mssm_mp.colgen.master import UNUSED, Retirement, Solution
from mssm_mp.colgen.packing import best_selection, most_used, pack
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.space import ColumnSet, columns_of
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.submatrix import Block
from mssm_mp.engine.packing import PADDING, PackingPoint, improve_packing

# The method restarts after this many steps, or after this share of the steps since the sets last changed.
_FEWEST_STEPS, _STEP_SHARE = 50, 0.3
# Between two looks at the clock it reads about this many cells at most.
_MOST_CELLS = 2e8
_MOST_STEPS_A_SOLVE = 3000
# An heir keeps the idle sets that are worth this share of a place.
_NEARLY_WANTED = 0.99


@dataclass(frozen=True)
class _State:
    sets: list[ColumnSet]
    point: PackingPoint
    balance: float
    """The size of a step in the prices over that of a step in the shares."""


class FirstOrderMaster:
    def __init__(self, rules: Rules, start: _State | None = None) -> None:
        self.rules = rules
        space = rules.space
        height, width = space.weights.shape
        shape = (width + len(rules.cliques), -(-height // PADDING) * PADDING)
        gains = np.maximum(space.weights, 0.0)
        self._weights, self._caps = np.zeros(shape), np.full(shape, np.inf)
        # A cell that outweighs its row's positive ones shuts the row out, however low it is.
        self._weights[:width, :height] = np.maximum(space.weights, -2 * gains.sum(axis=1, keepdims=True)).T
        if space.caps is not None:
            self._caps[:width, :height] = space.caps.T
        self._masses = np.full(shape[1], 1e-3 * space.unit)
        self._masses[:height] += gains.sum(axis=1) / np.maximum(np.count_nonzero(gains, axis=1), 1)

        empty = PackingPoint(np.zeros((0, shape[1])), np.zeros(0), np.zeros(shape), 0.0)
        start = start or _State([], empty, 1.0)
        prices = np.pad(
            start.point.prices.astype(np.float64), ((0, shape[0] - len(start.point.prices)), (0, 0))
        )
        self._sets, self._point, self._balance = (
            start.sets,
            replace(start.point, prices=prices),
            start.balance,
        )
        self._retirement = Retirement(idle_solves=3)
        self._arrange([*rules.reserved, *filter(rules.admit, start.sets)])

    def __len__(self) -> int:
        return len(self._sets)

    def add(self, blocks: Iterable[Block]) -> list[Block]:
        known = set(self._sets)
        offered = {columns_of(block): block for block in blocks if not block.empty}
        new = {own: block for own, block in offered.items() if own not in known and self.rules.admit(own)}
        if new:
            due = self._retirement.due() - set(self.rules.reserved)
            self._retirement.drop(due)
            self._arrange([*(columns for columns in self._sets if columns not in due), *new])
        return list(new.values())

    def solve(self, budget: Budget, error: float, enough: float) -> Solution | None:
        limit = self._steps + _MOST_STEPS_A_SOLVE
        while True:
            if not budget.left():
                return None
            self._advance()
            values = self._set_values()
            above, below = self._dual_value(values), self._primal_value()
            if above - below <= error or above <= enough or self._steps >= limit:
                break
        point, height = self._point, len(self.rules.space.weights)
        used = np.flatnonzero(point.levels > UNUSED)
        levels = {self._sets[at]: float(point.levels[at]) for at in used}
        shares = {self._sets[at]: point.shares[at, :height].copy() for at in used}
        self._retirement.watch(self._sets, levels)
        return Solution(above, self._levelled(values), levels, shares, max(above - below, 0.0))

    def groups(self) -> None:
        return None

    def rounded(self, solution: Solution) -> list[Block]:
        return pack(self.rules.space, most_used(solution.levels, self.rules.space.k)).blocks

    def best_answer(self, budget: Budget, above: float) -> list[Block]:
        order = most_used(dict(zip(self._sets, self._point.levels, strict=True)), len(self))
        return best_selection(self.rules.space, order, budget)

    def heir(self) -> Callable[[Rules], "FirstOrderMaster"]:
        point = self._point
        values = self._set_values()
        used = np.flatnonzero((point.levels > UNUSED) | (values >= _NEARLY_WANTED * point.slot_price))
        shares, prices = point.shares[used].astype(np.float32), point.prices.astype(np.float32)
        small = PackingPoint(shares, point.levels[used], prices, point.slot_price)  # type: ignore[arg-type]
        return partial(FirstOrderMaster, start=_State([self._sets[at] for at in used], small, self._balance))

    def _arrange(self, sets: Iterable[ColumnSet]) -> None:
        """The reserved sets come first. Those that were here keep their place in the point."""
        before = {columns: at for at, columns in enumerate(self._sets)}
        self._sets = list(dict.fromkeys(sets))
        self._lines = [self.rules.extended(columns) for columns in self._sets]
        self._members = np.zeros((len(self), len(self._weights)))
        shares, levels = np.zeros((len(self), len(self._masses))), np.zeros(len(self))
        for at, columns in enumerate(self._sets):
            self._members[at, self._lines[at]] = 1.0
            if columns in before:
                shares[at], levels[at] = (
                    self._point.shares[before[columns]],
                    self._point.levels[before[columns]],
                )
        levels[: len(self.rules.reserved)] = 1.0
        self._point = replace(self._point, shares=shares, levels=levels)
        self._steps = 0

    def _advance(self) -> None:
        point = self._point
        cells = len(self._masses) * (self._members.sum() + 3 * sum(self._members.shape))
        steps = int(min(max(_FEWEST_STEPS, _STEP_SHARE * self._steps), 10 + _MOST_CELLS / cells))
        shares, prices = point.shares.copy(), point.prices.copy()
        masses, reserved = self._balance * self._masses, len(self.rules.reserved)
        improve_packing(
            point,
            self._weights,
            self._caps,
            masses,
            self._lines,
            reserved=reserved,
            slots=self.rules.slots,
            steps=steps,
        )
        self._steps += steps
        # The method is fastest where the prices and the shares have equally far to go, in its own norms.
        moved_shares = self._members.sum(axis=1) @ (point.shares - shares) ** 2 @ self._masses
        moved_prices = self._members.sum(axis=0) @ (point.prices - prices) ** 2 @ (1 / self._masses)
        if moved_shares > 0 and moved_prices > 0:
            wanted = np.clip(math.sqrt(moved_prices / moved_shares), 0.01, 100)
            self._balance *= float(wanted / self._balance) ** 0.3

    def _set_values(self, prices: Floats | None = None) -> Floats:
        """What each set's best submatrix is worth after its prices."""
        sums = self._members @ (self._weights - (self._point.prices if prices is None else prices))
        return np.maximum(sums, 0.0, out=sums).sum(axis=1)

    def _dual_value(self, values: Floats) -> float:
        reserved = len(self.rules.reserved)
        best_open = np.sort(values[reserved:])[::-1][: self.rules.slots]
        return float(self._point.prices.sum() + values[:reserved].sum() + best_open.sum())

    def _primal_value(self) -> float:
        """An estimate: what the point takes beyond the limits is charged at twice its price."""
        point = self._point
        loads = self._members.T @ point.shares
        charges = np.minimum(2 * point.prices, self._caps) * np.maximum(loads - 1, 0.0)
        extra_places = max(point.levels.sum() - self.rules.space.k, 0.0)
        return float((loads * self._weights).sum() - charges.sum() - 2 * point.slot_price * extra_places)

    def _levelled(self, values: Floats) -> Duals:
        """Raises the prices in the few sets that are worth more than a place, which costs the bound nothing.

        The bound then has the plain form Σ λ + K · θ, however roughly the method has evened out the sets.
        """
        reserved, slots = len(self.rules.reserved), self.rules.slots
        order = reserved + np.argsort(-values[reserved:], kind="stable")
        count = float(values[order[slots - 1]]) if 0 < slots <= len(order) else 0.0
        prices = self._point.prices.copy()
        for at in order[:slots]:
            lines = self._lines[at]
            net = self._weights[lines] - prices[lines]
            surplus, gains = np.maximum(net.sum(axis=0), 0.0), np.maximum(net, 0.0)
            if surplus.sum() > count:
                share = (1 - count / surplus.sum()) * surplus / np.maximum(gains.sum(axis=0), math.ulp(0))
                prices[lines] += share * gains
        prices = np.minimum(prices, self._caps)[:, : len(self.rules.space.weights)]
        return from_prices(prices.T, count, self.rules)
