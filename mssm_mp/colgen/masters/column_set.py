"""The column-set master on an LP solver. Each set J of columns enters with every choice of rows.

maximise Σ r_iJ z_iJ   subject to   Σ_{J ∋ j} z_iJ ≤ 1,   z_iJ ≤ y_J,   Σ y_J ≤ K

A limit on rows, or a user's inequality Σ a_i r_i ≤ b, becomes Σ a_i z_iJ ≤ b y_J for each set.
"""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from mssm_mp.colgen.masters.ageing import ColumnAgeing
from mssm_mp.colgen.masters.grouped_program import GroupedProgram, LpSettings
from mssm_mp.colgen.masters.interface import UNUSED, MasterLimits, MasterSolution, ModelBuilder
from mssm_mp.colgen.masters.pyomo_models import column_set_model
from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet, columns_of
from mssm_mp.colgen.packing import most_used, pack, pack_constrained, pack_greedily
from mssm_mp.core.arrays import Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.submatrix import Block

# Dropping sets needs a new LP and a cold start, so it waits until this share of them is too old.
_WORTH_REBUILDING = 0.3


class _Variables(NamedTuple):
    level: int
    shares: Indices
    rows: Indices
    """The row of the matrix that each share belongs to."""


class ColumnSetMaster:
    def __init__(self, node: Node, lp: LpSettings, sets: Iterable[ColumnSet] = ()) -> None:
        self.node, self._lp = node, lp
        self._ageing = ColumnAgeing(age_limit=2)
        self._used: dict[ColumnSet, float] = {}
        self._rebuild([*node.fixed, *sets])

    def __len__(self) -> int:
        return len(self._sets)

    def add(self, blocks: Iterable[Block]) -> list[Block]:
        return [block for block in blocks if not block.empty and self._add_set(columns_of(block))]

    def solve_relaxation(self, limits: MasterLimits) -> MasterSolution | None:
        old = self._ageing.too_old() - set(self.node.fixed)
        if len(old) > max(4, _WORTH_REBUILDING * len(self)):
            self._ageing.drop(old)
            self._rebuild([columns for columns in self._sets if columns not in old])
        solved = self._program.solve(limits.budget)
        if solved is None:
            return None
        value, point, duals = solved
        levels = {
            columns: float(point[own.level])
            for columns, own in self._sets.items()
            if point[own.level] > UNUSED
        }
        height = len(self.node.oriented.weights)
        shares = {
            own: np.bincount(self._sets[own].rows, point[self._sets[own].shares], height) for own in levels
        }
        self._used = levels
        self._ageing.update(list(self._sets), levels)
        return MasterSolution(value, duals, levels, shares)  # type: ignore[arg-type]

    def groups(self) -> Indices:
        return self._program.groups()

    def model_builder(self) -> ModelBuilder:
        return partial(column_set_model, self.node, list(self._sets))

    def round(self, solution: MasterSolution) -> list[Block]:
        oriented = self.node.oriented
        if oriented.rows_constrained:
            return pack_greedily(oriented, most_used(solution.levels, len(solution.levels)))
        return pack(oriented, most_used(solution.levels, oriented.k)).blocks

    def solve_integer_master(self, budget: Budget, above: float) -> list[Block]:
        if self.node.oriented.rows_constrained:
            # A set may be used twice, and its rows cannot then be dealt out evenly. So each use has its own.
            sets = [
                columns for columns, level in self._used.items() for _ in range(math.ceil(level - UNUSED))
            ]
            return pack_constrained(self.node.oriented, sets, budget)[0] if sets else []
        return ColumnSetMaster(self.node, self._lp, self._used or self._sets).solve_integer(budget)[0]

    def solve_integer(self, budget: Budget) -> tuple[list[Block], float]:
        """Return the best answer on these sets of columns, and a bound on any such answer."""
        if not self._sets:
            return [], 0.0
        integers = np.concatenate([np.append(own.shares, own.level) for own in self._sets.values()])
        point, bound = self._program.solve_integer(budget, integers)
        if point is None:
            return [], bound
        blocks = []
        for columns, own in self._sets.items():
            rows = own.rows[point[own.shares] > 0.5]
            # The rows of a set that is used several times can be dealt out evenly within the limits.
            count = math.ceil(len(rows) / self.node.oriented.limits.max_rows)
            blocks += [Block(rows[first::count], np.array(columns)) for first in range(count)]
        return blocks, bound

    def child_factory(self) -> Callable[[Node], "ColumnSetMaster"]:
        return partial(ColumnSetMaster, lp=self._lp, sets=self._used)

    def _rebuild(self, sets: Iterable[ColumnSet]) -> None:
        self._program = GroupedProgram(self.node, self._lp, by_row=True)
        self._sets: dict[ColumnSet, _Variables] = {}
        for columns in sets:
            self._add_set(columns)

    def _add_set(self, columns: ColumnSet) -> bool:
        if columns in self._sets or not self.node.admits(columns):
            return False
        oriented, program = self.node.oriented, self._program
        sums = oriented.row_sums(columns)
        rows = oriented.useful_rows(sums)
        if not len(rows):
            return False
        shares, level = np.arange(len(rows)), len(rows)
        entries: list[tuple] = [(*program.cover(Block(rows, np.array(columns))), 1.0)]
        links = program.add_rows(np.zeros(len(rows)))
        entries += [(shares, links, 1.0), (level, links, -1.0), (level, program.count_row(columns), 1.0)]
        if oriented.limits.max_rows < len(rows):
            row = program.add_rows(np.zeros(1))
            entries += [(shares, row, 1.0), (level, row, -oriented.limits.max_rows)]
        if oriented.limits.min_rows > 1:
            row = program.add_rows(np.zeros(1))
            entries += [(shares, row, -1.0), (level, row, oriented.limits.min_rows)]
        if oriented.constraints.bind_rows:
            terms, sides = oriented.row_inequalities(columns, rows)
            added = program.add_rows(np.zeros(len(sides)))
            entries += [(terms.col, added[terms.row], terms.data), (level, added, -sides)]
        parts = zip(*(np.broadcast_arrays(*map(np.atleast_1d, entry)) for entry in entries), strict=True)
        variables = program.add_variables(np.append(sums[rows], 0.0), *map(np.concatenate, parts))
        self._sets[columns] = _Variables(int(variables[-1]), variables[:-1], rows)
        return True
