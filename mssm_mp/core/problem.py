"""What is to be solved, and the one place that says what an answer is worth."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mssm_mp.core.arrays import Floats, positive_sum, row_chunks
from mssm_mp.core.constraints import NO_CONSTRAINTS, SIDES, Constraints
from mssm_mp.core.limits import NO_LIMITS, SizeLimits
from mssm_mp.core.submatrix import Block


@dataclass(frozen=True, eq=False)
class Problem:
    weights: Floats = field(repr=False)
    """C-ordered and never written to. Every cell is finite, or −∞ where it is forbidden."""
    kind: str = "single"
    """`single`, `disjoint` or `cover`."""
    k: int = 1
    limits: SizeLimits = NO_LIMITS
    overlap_penalty: float = 0.0
    constraints: Constraints = NO_CONSTRAINTS

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.weights.shape
        return rows, columns

    @property
    def may_overlap(self) -> bool:
        return self.kind == "cover" and not self.constraints.exclusive

    @cached_property
    def positive_sum(self) -> float:
        """The sum of the positive cells, which no answer can exceed."""
        return positive_sum(self.weights)

    def value(self, blocks: Sequence[Block]) -> float:
        if self.kind != "cover" or len(blocks) < 2:
            return sum((block.weight(self.weights) for block in blocks), 0.0)
        in_rows, in_columns = self._membership(blocks)
        # Only a row that is in several blocks can hold a cell twice. The others need no look at whole rows.
        several = in_rows.sum(axis=1) > 1
        total = sum(Block(rows[~several[rows]], columns).weight(self.weights) for rows, columns in blocks)
        shared = np.flatnonzero(several)
        for chunk in row_chunks(len(shared), self.shape[1]):
            counts = in_rows[shared[chunk]] @ in_columns.T
            covered = counts > 0
            repeats = float(counts.sum(dtype=np.float64)) - int(covered.sum())
            total += float(self.weights[shared[chunk]][covered].sum()) - self.overlap_penalty * repeats
        return total

    def fault(self, blocks: Sequence[Block]) -> str | None:
        """Return why the blocks are infeasible, or None. A forbidden cell makes `value` −∞ instead."""
        if len(blocks) > self.k:
            return f"there are {len(blocks)} submatrices, and K is {self.k}"
        for number, block in enumerate(blocks, start=1):
            if block.empty:
                return f"submatrix {number} is empty"
            if any(side[0] < 0 or side[-1] >= size for side, size in zip(block, self.shape, strict=True)):
                return f"submatrix {number} lies outside the matrix"
            if not self.limits.allow(len(block.rows), len(block.columns)):
                return (
                    f"submatrix {number} is {len(block.rows)} × {len(block.columns)}, outside the size limits"
                )
            if broken := self.constraints.fault(block):
                return f"submatrix {number} {broken}"
        if (side := self.constraints.exclusive) and len(blocks) > 1:
            held = self._membership(blocks)[SIDES.index(side)]
            for first, second in np.argwhere(np.triu(held.T @ held > 0, 1)):
                return f"submatrices {first + 1} and {second + 1} share a {side[:-1]}"
        if self.kind != "cover" and len(blocks) > 1:
            in_rows, in_columns = self._membership(blocks)
            clash = (in_rows.T @ in_rows > 0) & (in_columns.T @ in_columns > 0)
            for first, second in np.argwhere(np.triu(clash, 1)):
                return f"submatrices {first + 1} and {second + 1} share a cell"
        return None

    def feasible_part(self, blocks: Iterable[Block]) -> list[Block]:
        """Take each block in turn, unless it breaks a rule together with those before it."""
        kept: list[Block] = []
        for block in blocks:
            if not self.fault([*kept, block]):
                kept.append(block)
        return kept

    def _membership(self, blocks: Sequence[Block]) -> tuple[np.ndarray, np.ndarray]:
        in_rows, in_columns = (np.zeros((size, len(blocks)), dtype=np.float32) for size in self.shape)
        for number, block in enumerate(blocks):
            in_rows[block.rows, number] = 1
            in_columns[block.columns, number] = 1
        return in_rows, in_columns
