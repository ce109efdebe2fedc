"""The constraints that both LP masters have: at most K submatrices, and one for each overlap group."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, csr_array

from mssm_mp.backends.linear import LpSolver, Optimum, new_program
from mssm_mp.colgen.masters.groups import OverlapGroups
from mssm_mp.colgen.masters.spreading import spread
from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet, columns_of
from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.constraints import SIDES
from mssm_mp.core.contracts.duals import Duals
from mssm_mp.core.parts import Part
from mssm_mp.core.submatrix import Block

_COUNT_ROW = 0
# A solver may overlook a gain of this many units in each variable.
_SOLVER_TOLERANCE = 1e-6
# Beside a bound of fewer units than this, what it may have overlooked is more than a rounding error.
_SMALL_BOUND = 0.1


@dataclass(frozen=True)
class LpSettings:
    """How an LP master is solved."""

    backend: LpSolver | None
    spread: Part
    interior: bool = False
    threads: int = 1
    seed: int = 0


class GroupedProgram:
    """Gains and duals are in the matrix's own units here, and scaled only inside."""

    def __init__(self, node: Node, lp: LpSettings, by_row: bool) -> None:
        self.node, self._lp = node, lp
        self._program = new_program(lp.backend, lp.threads, lp.seed)
        self._weights = np.pad(node.oriented.weights, ((0, 0), (0, len(node.cliques))))
        self._groups = OverlapGroups((len(self._weights), self._weights.shape[1]), by_row)
        self._by_row = by_row
        self._row_of_group = np.full(len(self._groups), -1)
        self._members: dict[int, list[int]] = {}
        self.rows = self.variables = self.nonzeros = 0

        self.add_rows(np.array([float(node.free)]))
        # A fixed set is counted in a row of its own. Unless it is excluded, free submatrices may use it too.
        self._own_count_rows = {}
        for columns, count in Counter(node.fixed).items():
            (row,) = self.add_rows(np.array([float(count)]))
            self._own_count_rows[columns] = row
            if columns not in node.excluded:
                self.add_variables(np.zeros(1), [0, 0], [_COUNT_ROW, row], [1.0, -1.0])
        # Submatrices that share no row, or no column, share no cell. So those lines replace the groups.
        exclusive = node.oriented.constraints.exclusive
        self._side = SIDES.index(exclusive) if exclusive else None
        if self._side is not None:
            self._row_of_line = self.add_rows(np.ones(node.oriented.weights.shape[self._side]))

    def count_row(self, columns: ColumnSet) -> int:
        """The row that counts the submatrices on these columns."""
        return self._own_count_rows.get(columns, _COUNT_ROW)

    def add_rows(self, limits: Floats, members: Sequence[Sequence[int]] | None = None) -> Indices:
        """Add a constraint for each limit, which holds the sum of its member variables under that limit."""
        members = members or [()] * len(limits)
        starts = np.cumsum([0, *map(len, members)])
        entries = (
            np.ones(starts[-1]),
            np.fromiter(chain.from_iterable(members), np.int64, starts[-1]),
            starts,
        )
        self._program.add_rows(limits, csr_array(entries, shape=(len(limits), self.variables)))
        self.rows += len(limits)
        self.nonzeros += int(starts[-1])
        return np.arange(self.rows - len(limits), self.rows)

    def add_variables(self, gains: Floats, which: ArrayLike, rows: ArrayLike, values: ArrayLike) -> Indices:
        """Add a variable for each gain. The other arguments list the nonzeros: variable, row and value."""
        entries = csc_array((np.asarray(values, dtype=float), (rows, which)), shape=(self.rows, len(gains)))
        self._program.add_columns(gains / self.node.oriented.unit, entries)
        self.variables += len(gains)
        self.nonzeros += entries.nnz
        return np.arange(self.variables - len(gains), self.variables)

    def cover(self, block: Block) -> tuple[Indices, Indices]:
        """Refine the groups for the variables that are added next: one for the block, or one for each row.

        Return where those variables have a coefficient of 1, as the `which` and `rows` of `add_variables`.
        """
        if self._side is not None:
            lines = block[self._side]
            return np.arange(len(lines)) * self._by_row, self._row_of_line[lines]
        cells = Block(block.rows, np.array(self.node.with_cuts(columns_of(block))))
        groups, parents, matrix_rows = self._groups.refine(cells)
        self._row_of_group = np.pad(
            self._row_of_group, (0, len(self._groups) - len(self._row_of_group)), constant_values=-1
        )
        new = self._row_of_group[groups] < 0
        inherited = [list(self._members.get(parent, ())) for parent in parents[new].tolist()]
        self._row_of_group[groups[new]] = self.add_rows(np.ones(len(inherited)), inherited)
        self._members.update(zip(groups[new].tolist(), inherited, strict=True))

        which = (
            np.searchsorted(block.rows, matrix_rows)
            if self._by_row
            else np.zeros(len(groups), dtype=np.int64)
        )
        for group, variable in zip(groups.tolist(), (self.variables + which).tolist(), strict=True):
            self._members[group].append(variable)
        return which, self._row_of_group[groups]

    def groups(self) -> Indices:
        labels = self._groups.labels[:, : self.node.oriented.weights.shape[1]]
        return np.where(self._row_of_group[labels] < 0, -1, labels)

    def solve(self, budget: Budget) -> tuple[float, Floats, Duals] | None:
        """Return the value, the point, and the duals spread over the cells."""
        optimum = self._program.solve(budget, self._lp.interior)
        if optimum is None:
            return None
        return optimum.value * self.node.oriented.unit, optimum.point, self._spread(optimum)

    def solve_integer(self, budget: Budget, integers: Indices) -> tuple[Floats | None, float]:
        point, bound = self._program.solve_integer(budget, integers)
        if bound < _SMALL_BOUND:
            bound += _SOLVER_TOLERANCE * self.variables
        return point, bound * self.node.oriented.unit

    def _spread(self, optimum: Optimum) -> Duals:
        duals = optimum.duals * self.node.oriented.unit
        if self._side is not None:
            no_prices = self.node.duals(np.zeros(self._weights.shape), float(duals[_COUNT_ROW]))
            return replace(no_prices, lines=duals[self._row_of_line])
        group_prices = np.where(self._row_of_group < 0, 0.0, duals[self._row_of_group])
        prices = spread(self._lp.spread, group_prices, self._groups.labels, self._weights)
        return self.node.duals(prices, float(duals[_COUNT_ROW]))
