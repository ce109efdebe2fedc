"""A node of branch-and-price: the branching decisions and the cuts that hold there."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mssm_mp.colgen.oriented import ColumnSet, OrientedProblem
from mssm_mp.core.arrays import Floats
from mssm_mp.core.contracts.duals import Duals


@dataclass(frozen=True)
class Node:
    oriented: OrientedProblem
    fixed: tuple[ColumnSet, ...] = ()
    """For each of these, one of the K submatrices has exactly those columns. It may have no rows, and a set
    may come twice."""
    excluded: frozenset[ColumnSet] = frozenset()
    """No submatrix has one of these as its columns, apart from the fixed ones."""
    cliques: tuple[frozenset[ColumnSet], ...] = ()
    """The clique cuts. Any two sets of a clique overlap, so a row can be in only one of them."""

    @property
    def free(self) -> int:
        """The number of submatrices whose columns are not fixed."""
        return self.oriented.k - len(self.fixed)

    @cached_property
    def explicit(self) -> frozenset[ColumnSet]:
        """The sets that a decision or a cut names. We price them directly, and exclude them from requests."""
        return self.excluded.union(self.fixed, *self.cliques)

    @cached_property
    def taken(self) -> frozenset[int]:
        """The columns that no free submatrix may have, because columns are exclusive and these are fixed."""
        return frozenset().union(*self.fixed if self.oriented.constraints.exclusive == "columns" else ())

    def admits(self, columns: ColumnSet) -> bool:
        if columns in self.fixed:
            return True
        return self.free > 0 and columns not in self.excluded and self.taken.isdisjoint(columns)

    def cuts_of(self, columns: ColumnSet) -> list[int]:
        return [cut for cut, clique in enumerate(self.cliques) if columns in clique]

    def with_cuts(self, columns: ColumnSet) -> list[int]:
        """A cut acts as one more column of the matrix, of weight 0, which every set of its clique holds."""
        width = self.oriented.weights.shape[1]
        return [*columns, *(width + cut for cut in self.cuts_of(columns))]

    def duals(self, prices: Floats, count: float) -> Duals:
        """Split prices that run over the matrix's columns and then over the cuts."""
        width = self.oriented.weights.shape[1]
        return Duals(
            np.ascontiguousarray(prices[:, :width]), count, prices[:, width:] if self.cliques else None
        )

    def children(self, columns: ColumnSet) -> tuple["Node", "Node"]:
        """In the first child, one more submatrix has exactly these columns. In the second, no more do."""
        without = replace(self, excluded=self.excluded | {columns})
        # Two submatrices on the same columns can be joined, unless that would break a limit or a
        # constraint on rows.
        given = self.oriented.constraints.inequalities
        may_repeat = self.oriented.limits.max_rows < len(self.oriented.weights) or bool(
            given and given.rows.nnz
        )
        may_repeat &= self.oriented.constraints.exclusive != "columns"
        return replace(self if may_repeat else without, fixed=(*self.fixed, columns)), without
