"""The column-set master on an LP solver. A set of columns brings every choice of rows with it.

maximise Σ r_iJ z_iJ   subject to   Σ_{J ∋ j} z_iJ ≤ 1,   z_iJ ≤ y_J,   Σ y_J ≤ K
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from mssm_mp.colgen.grouped_program import GroupedProgram, Solver
from mssm_mp.colgen.master import UNUSED, Retirement, Solution
from mssm_mp.colgen.packing import most_used, pack
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.space import ColumnSet, columns_of
from mssm_mp.core.arrays import Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.submatrix import Block

# Dropping sets means a new program and a cold start, so it waits until this share of them is due.
_WORTH_REBUILDING = 0.3


class _Variables(NamedTuple):
    level: int
    shares: Indices
    rows: Indices
    """The row of the matrix that each share is of."""


class ColumnSetMaster:
    def __init__(self, rules: Rules, solver: Solver, sets: Iterable[ColumnSet] = ()) -> None:
        self.rules, self._solver = rules, solver
        self._retirement = Retirement(idle_solves=2)
        self._used: list[ColumnSet] = []
        self._rebuild([*rules.reserved, *sets])

    def __len__(self) -> int:
        return len(self._sets)

    def add(self, blocks: Iterable[Block]) -> list[Block]:
        return [block for block in blocks if not block.empty and self._add_set(columns_of(block))]

    def solve(self, budget: Budget, error: float, enough: float) -> Solution | None:
        due = self._retirement.due() - set(self.rules.reserved)
        if len(due) > max(4, _WORTH_REBUILDING * len(self)):
            self._retirement.drop(due)
            self._rebuild([columns for columns in self._sets if columns not in due])
        solved = self._program.solve(budget)
        if solved is None:
            return None
        value, point, duals = solved
        levels = {
            columns: float(point[own.level])
            for columns, own in self._sets.items()
            if point[own.level] > UNUSED
        }
        height = len(self.rules.space.weights)
        shares = {
            own: np.bincount(self._sets[own].rows, point[self._sets[own].shares], height) for own in levels
        }
        self._used = list(levels)
        self._retirement.watch(list(self._sets), levels)
        return Solution(value, duals, levels, shares)  # type: ignore[arg-type]

    def groups(self) -> Indices:
        return self._program.groups()

    def rounded(self, solution: Solution) -> list[Block]:
        return pack(self.rules.space, most_used(solution.levels, self.rules.space.k)).blocks

    def best_answer(self, budget: Budget, above: float) -> list[Block]:
        return ColumnSetMaster(self.rules, self._solver, self._used or self._sets).solve_whole(budget)[0]

    def solve_whole(self, budget: Budget) -> tuple[list[Block], float]:
        """The best answer on these sets of columns, and a bound on any such answer."""
        if not self._sets:
            return [], 0.0
        integers = np.concatenate([np.append(own.shares, own.level) for own in self._sets.values()])
        point, bound = self._program.solve_whole(budget, integers)
        if point is None:
            return [], bound
        blocks = []
        for columns, own in self._sets.items():
            rows = own.rows[point[own.shares] > 0.5]
            # The rows of a set that is used several times can be dealt out evenly within the limits.
            count = math.ceil(len(rows) / self.rules.space.limits.max_rows)
            blocks += [Block(rows[first::count], np.array(columns)) for first in range(count)]
        return blocks, bound

    def heir(self) -> Callable[[Rules], "ColumnSetMaster"]:
        return partial(ColumnSetMaster, solver=self._solver, sets=self._used)

    def _rebuild(self, sets: Iterable[ColumnSet]) -> None:
        self._program = GroupedProgram(self.rules, self._solver, by_row=True)
        self._sets: dict[ColumnSet, _Variables] = {}
        for columns in sets:
            self._add_set(columns)

    def _add_set(self, columns: ColumnSet) -> bool:
        if columns in self._sets or not self.rules.admit(columns):
            return False
        space, program = self.rules.space, self._program
        sums = space.row_sums(columns)
        # A row that loses is of use only to reach a lower limit, and then only if some answer can afford it.
        rows = np.flatnonzero(sums > (-space.positive_sum if space.limits.min_rows > 1 else 0.0))
        if not len(rows):
            return False
        shares, level = np.arange(len(rows)), len(rows)
        entries: list[tuple] = [(*program.cover(Block(rows, np.array(columns))), 1.0)]
        links = program.add_rows(np.zeros(len(rows)))
        entries += [(shares, links, 1.0), (level, links, -1.0), (level, program.places_row(columns), 1.0)]
        if space.limits.max_rows < len(rows):
            row = program.add_rows(np.zeros(1))
            entries += [(shares, row, 1.0), (level, row, -space.limits.max_rows)]
        if space.limits.min_rows > 1:
            row = program.add_rows(np.zeros(1))
            entries += [(shares, row, -1.0), (level, row, space.limits.min_rows)]
        parts = zip(*(np.broadcast_arrays(*map(np.atleast_1d, entry)) for entry in entries), strict=True)
        variables = program.add_variables(np.append(sums[rows], 0.0), *map(np.concatenate, parts))
        self._sets[columns] = _Variables(int(variables[-1]), variables[:-1], rows)
        return True
