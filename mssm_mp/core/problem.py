"""What is to be solved: the one place that says what an answer is worth, and what makes it invalid."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import add
from typing import TYPE_CHECKING, Self

import numpy as np

from mssm_mp.core.arrays import Floats, Indices, positive_sum, row_chunks
from mssm_mp.core.constraints import NO_CONSTRAINTS, Constraints
from mssm_mp.core.costs import NO_COSTS, Costs
from mssm_mp.core.limits import NO_LIMITS, SizeLimits
from mssm_mp.core.step import ValueStep
from mssm_mp.core.submatrix import Block

if TYPE_CHECKING:
    from mssm_mp.core.links import Links


@dataclass(frozen=True, eq=False)
class Problem:
    """Find at most `k` submatrices of `weights` that are worth most. A formulation is given one of these."""

    weights: Floats = field(repr=False)
    """The cells, which must not be written to. Each is finite, or −∞ where it is forbidden."""
    kind: str = "single"
    """`single`, `disjoint` or `cover`."""
    k: int = 1
    """The most submatrices that an answer may have."""
    limits: SizeLimits = NO_LIMITS
    overlap_penalty: float = 0.0
    """In a cover, what each further submatrix on a cell costs."""
    constraints: Constraints = NO_CONSTRAINTS
    costs: Costs = NO_COSTS
    linking: "Links | None" = None
    """The user's own constraints across the submatrices."""
    turned: bool = False
    """Whether its rows are the columns of the matrix that was read."""

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.weights.shape
        return rows, columns

    @cached_property
    def named_links(self) -> dict[str, "Links"]:
        """The constraints across the submatrices, by the option that states them."""
        named = {}
        if side := self.constraints.exclusive:
            from mssm_mp.core.links import Links

            named["exclusive"] = Links.exclusive(side, self.shape)
        return named | ({"linking": self.linking} if self.linking else {})

    @cached_property
    def links(self) -> "Links | None":
        """All constraints across the submatrices."""
        return reduce(add, self.named_links.values()) if self.named_links else None

    @property
    def may_overlap(self) -> bool:
        """Whether two submatrices can share a cell. Otherwise a cover is a disjoint problem."""
        return self.kind == "cover" and self.k > 1 and not (self.links and self.links.separating_side)

    @property
    def overlap_weight(self) -> float:
        """What a cell adds to a submatrix, if another one holds it already."""
        return -self.overlap_penalty if self.may_overlap else -math.inf

    @property
    def is_plain(self) -> bool:
        """Whether it has no rule but the size limits, so that the engine can search it by itself."""
        return not self.constraints and not self.linking

    @property
    def allows_empty(self) -> bool:
        """Whether the answer with no submatrix is valid. It is worth 0."""
        return not self.linking or bool((self.linking.limits >= 0).all())

    @cached_property
    def positive_sum(self) -> float:
        return positive_sum(self.weights)

    @property
    def loose_bound(self) -> float:
        """No answer is worth more than all positive cells, with every cost below 0 in each submatrix."""
        return self.positive_sum + self.k * self.costs.most_refunded

    @cached_property
    def step(self) -> ValueStep:
        """Rounds a bound down, where every cell and cost is a multiple of one unit."""
        others = np.concatenate([*self.costs.filled(self.shape), [self.costs.submatrix]])
        # A cover can pay the penalty in every cell, so it stands in the list as often as that.
        penalties = np.broadcast_to(self.overlap_penalty, self.shape if self.overlap_penalty else (1, 1))
        return ValueStep([self.weights, others[None], penalties], self.k)

    def value(self, blocks: Sequence[Block]) -> float:
        """Return the sum of the cells less the costs. It is −∞ if a cell is forbidden."""
        return self._cells(blocks) - sum(map(self.costs.of, blocks))

    def row_sums(self, columns: Sequence[int] | Indices) -> Floats:
        """Return what each row would add to a submatrix that has these columns."""
        sums = self.weights[:, columns].sum(axis=1)
        return sums if self.costs.rows is None else sums - self.costs.rows

    def size(self, blocks: Sequence[Block]) -> float:
        """Return the sum of the sizes of the terms in `value`. Its rounding error is a share of this."""
        cells = sum(float(np.abs(self.weights[part.cells]).sum()) for b in blocks for part in b.chunks())
        return cells + sum(map(abs(self.costs).of, blocks))

    def fault(self, blocks: Sequence[Block]) -> str | None:
        """Return why the blocks are infeasible, or None. A forbidden cell makes `value` −∞ instead."""
        if len(blocks) > self.k:
            return f"there are {len(blocks)} submatrices, and K is {self.k}"
        for number, block in enumerate(blocks, start=1):
            if fault := self.fault_of_one(block):
                return f"submatrix {number} {fault}"
        if self.links:
            for broken in np.flatnonzero(self.links.room(blocks) < 0):
                return f"the submatrices break the rule {self.links.names[broken]!r}"
        if not self.may_overlap and len(blocks) > 1:
            in_rows, in_columns = self._membership(blocks)
            clash = (in_rows.T @ in_rows > 0) & (in_columns.T @ in_columns > 0)
            for first, second in np.argwhere(np.triu(clash, 1)):
                return f"submatrices {first + 1} and {second + 1} share a cell"
        return None

    def fault_of_one(self, block: Block) -> str | None:
        """Return why no answer can hold this submatrix, as the end of a sentence, or None."""
        if block.empty:
            return "is empty"
        if any(side[0] < 0 or side[-1] >= size for side, size in zip(block, self.shape, strict=True)):
            return "lies outside the matrix"
        if not self.limits.allow(len(block.rows), len(block.columns)):
            return f"is {len(block.rows)} × {len(block.columns)}, outside the size limits"
        return self.constraints.fault(block)

    def feasible_part(self, blocks: Iterable[Block]) -> list[Block]:
        """Take each block in turn, unless it breaks a rule together with those before it.

        The result may still fall short of a linking constraint that asks for more, such as one with ≥.
        """
        kept: list[Block] = []
        in_rows, in_columns = (np.zeros((self.k, size), dtype=bool) for size in self.shape)
        for block in blocks:
            if len(kept) == self.k:
                break
            if self.fault_of_one(block):
                continue
            sharing = in_columns[:, block.columns].any(axis=1)
            if not self.may_overlap and sharing.any() and in_rows[sharing][:, block.rows].any():
                continue
            if self.links and (self.links.room([*kept, block])[self.links.packing] < 0).any():
                continue
            in_rows[len(kept), block.rows] = in_columns[len(kept), block.columns] = True
            kept.append(block)
        return kept

    def upright(self) -> Self:
        """Return the problem with the side whose sets the searches list as its columns."""
        if not self.constraints.transposes(self.shape):
            return self
        return replace(
            self,
            weights=np.ascontiguousarray(self.weights.T),
            limits=self.limits.transposed(),
            constraints=self.constraints.transposed(),
            costs=self.costs.transposed(),
            linking=self.linking and self.linking.transposed(),
            turned=not self.turned,
        )

    def as_read(self, block: Block) -> Block:
        """Turn a block of this problem into one of the matrix that was read, or the other way."""
        return block.transposed() if self.turned else block

    def cells_as_read(self, cells: np.ndarray) -> np.ndarray:
        return cells.T if self.turned else cells

    def _cells(self, blocks: Sequence[Block]) -> float:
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

    def _membership(self, blocks: Sequence[Block]) -> tuple[np.ndarray, np.ndarray]:
        in_rows, in_columns = (np.zeros((size, len(blocks)), dtype=np.float32) for size in self.shape)
        for number, block in enumerate(blocks):
            in_rows[block.rows, number] = 1
            in_columns[block.columns, number] = 1
        return in_rows, in_columns
