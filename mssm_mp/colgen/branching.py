"""Chooses the set of columns to branch on."""

from itertools import chain, combinations

from mssm_mp.colgen.masters.interface import MasterSolution
from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet


def branching_set(node: Node, solution: MasterSolution) -> ColumnSet | None:
    """Return a heavy set whose y is far from an integer, or None where every set is decided."""

    def score(columns: ColumnSet) -> float:
        level = solution.levels[columns]
        weight = float(solution.shares[columns] @ node.oriented.row_sums(columns).clip(min=0)) / level
        fraction = min(level - node.fixed.count(columns), 1.0)
        # Excluding a set lowers the LP most where its y is high, so the score peaks above one half.
        return weight * min(fraction, 1.3 - fraction)

    in_use = [columns for columns in solution.levels if columns not in node.excluded]
    if in_use:
        return max(in_use, key=score)
    # The LP uses no free submatrix, but an integer solution might. Any set will keep the tree finite.
    width, limits = node.oriented.weights.shape[1], node.oriented.limits
    sizes = range(limits.min_columns, min(limits.max_columns, width) + 1)
    every = chain.from_iterable(combinations(range(width), size) for size in sizes)
    return next((columns for columns in every if columns not in node.excluded), None)
