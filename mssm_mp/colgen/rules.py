"""The decisions and cuts that hold at a node of branch-and-price."""

from dataclasses import dataclass, replace
from functools import cached_property

from mssm_mp.colgen.space import ColumnSet, Space


@dataclass(frozen=True)
class Rules:
    space: Space
    reserved: tuple[ColumnSet, ...] = ()
    """One of the K places is set aside for each. It may stay empty, and a set may come twice."""
    closed: frozenset[ColumnSet] = frozenset()
    """These get no place but the ones reserved for them."""
    cliques: tuple[frozenset[ColumnSet], ...] = ()
    """The sets in each overlap two by two, so a row can be in only one of them."""

    @property
    def slots(self) -> int:
        """The places that are still open."""
        return self.space.k - len(self.reserved)

    @cached_property
    def special(self) -> frozenset[ColumnSet]:
        """The sets whose pricing differs from the plain problem's, which is all that an oracle knows."""
        return self.closed.union(self.reserved, *self.cliques)

    def admit(self, columns: ColumnSet) -> bool:
        return columns in self.reserved or (self.slots > 0 and columns not in self.closed)

    def cuts_of(self, columns: ColumnSet) -> list[int]:
        return [cut for cut, clique in enumerate(self.cliques) if columns in clique]

    def extended(self, columns: ColumnSet) -> list[int]:
        """A cut acts as one more column of the matrix, of weight 0, which the sets of its clique hold."""
        width = self.space.weights.shape[1]
        return [*columns, *(width + cut for cut in self.cuts_of(columns))]

    def branches(self, columns: ColumnSet) -> tuple["Rules", "Rules"]:
        """One more submatrix has exactly these columns, or no more do."""
        without = replace(self, closed=self.closed | {columns})
        # Two submatrices on the same columns can be joined, unless that would break a limit on rows.
        may_repeat = self.space.limits.max_rows < len(self.space.weights)
        return replace(self if may_repeat else without, reserved=(*self.reserved, columns)), without
