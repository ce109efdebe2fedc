"""Overlap groups (thesis 3.17): the cells that lie in exactly the same columns of the master."""

from typing import NamedTuple

import numpy as np

from mssm_mp.core.arrays import Indices
from mssm_mp.core.submatrix import Block


class Refinement(NamedTuple):
    """The groups that make up a new block."""

    groups: Indices
    parents: Indices
    """The group that each was split from, or itself where the block holds all of it."""
    rows: Indices
    """The row of the matrix of one cell of each."""


class OverlapGroups:
    def __init__(self, shape: tuple[int, int], by_row: bool = False) -> None:
        """With `by_row`, no group reaches over two rows."""
        self.labels = np.zeros(shape, dtype=np.int64)
        if by_row:
            self.labels += np.arange(shape[0])[:, None]
        self._sizes = np.bincount(self.labels.ravel())

    def __len__(self) -> int:
        return len(self._sizes)

    def refine(self, block: Block) -> Refinement:
        """Splits each group that the block cuts through. The work grows with the block, not the matrix."""
        inside = self.labels[block.cells]
        parents, first, which, counts = np.unique(
            inside, return_index=True, return_inverse=True, return_counts=True
        )
        split = counts < self._sizes[parents]
        groups = parents.copy()
        groups[split] = len(self) + np.arange(np.count_nonzero(split))
        self._sizes[parents[split]] -= counts[split]
        self._sizes = np.concatenate([self._sizes, counts[split]])
        self.labels[block.cells] = groups[which].reshape(inside.shape)
        return Refinement(groups, parents, block.rows[first // len(block.columns)])
