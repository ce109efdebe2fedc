"""The problem as the masters see it: with its shorter side as the columns."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, combinations
from typing import TYPE_CHECKING

import numpy as np

from mssm_mp.core.arrays import Floats, Indices, positive_sum
from mssm_mp.core.constraints import NO_CONSTRAINTS, Constraints
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.problem import Problem
from mssm_mp.core.submatrix import Block
from mssm_mp.pricing.rows import RowChooser

if TYPE_CHECKING:
    from scipy.sparse import coo_array

ColumnSet = tuple[int, ...]


def columns_of(block: Block) -> ColumnSet:
    return tuple(block.columns.tolist())


@dataclass(frozen=True, eq=False)
class OrientedProblem:
    weights: Floats = field(repr=False)
    k: int
    limits: SizeLimits
    transposed: bool
    caps: Floats | None = field(default=None, repr=False)
    """An upper limit on each cell's price. Only a cover has these limits."""
    constraints: Constraints = NO_CONSTRAINTS

    @classmethod
    def of(cls, problem: Problem) -> "OrientedProblem":
        transposed = problem.constraints.transposes(problem.shape)
        weights = np.ascontiguousarray(problem.weights.T) if transposed else problem.weights
        limits = problem.limits.transposed() if transposed else problem.limits
        constraints = problem.constraints.transposed() if transposed else problem.constraints
        if not problem.may_overlap:
            # Disjoint submatrices that all hold one row can share no column. That master is far smaller.
            if constraints.required_rows and not constraints.exclusive:
                constraints = replace(constraints, exclusive="columns")
            return cls(weights, problem.k, limits, transposed, constraints=constraints)
        # A cell under c submatrices is worth M − (c − 1)·X. For each c up to K, that is at most
        # λ + c·(w − λ), with this w and any price λ from 0 to the cap.
        penalty, k = problem.overlap_penalty, problem.k
        shared = np.maximum(weights, (weights - penalty * (k - 1)) / k)
        return cls(shared, k, limits, transposed, np.maximum(weights + penalty, 0.0), constraints)

    @property
    def rows_limited(self) -> bool:
        return self.limits.bind_rows(len(self.weights))

    @property
    def rows_constrained(self) -> bool:
        """Whether a constraint takes away the free choice of rows for given sets of columns."""
        return self.constraints.bind_rows or self.constraints.exclusive is not None

    @property
    def needs_submatrix_master(self) -> bool:
        """Whether the constraints are beyond the column-set master, which has only rows and sets."""
        constraints, given = self.constraints, self.constraints.inequalities
        has_own = bool(given and given.rows.nnz and given.own.nnz)
        return has_own or bool(constraints.required_rows) or constraints.exclusive == "columns"

    def row_inequalities(self, columns: ColumnSet, rows: Indices) -> tuple["coo_array", Floats]:
        """Return the user's inequalities on these rows, given the columns: coefficients and right sides."""
        given = self.constraints.inequalities
        assert given
        named = np.flatnonzero(np.diff(given.rows.indptr))
        left = given.limits - given.columns[:, list(columns)].sum(axis=1)
        return given.rows[named][:, rows].tocoo(), left[named]

    @property
    def row_chooser(self) -> RowChooser:
        return RowChooser(self.limits, self.constraints)

    def column_sets(self, without: Collection[int] = ()) -> Iterator[ColumnSet]:
        """Yield each set of columns that the limits and the constraints allow, and that avoids `without`."""
        width, required = self.weights.shape[1], self.constraints.required_columns
        sizes = range(max(self.limits.min_columns, len(required)), min(self.limits.max_columns, width) + 1)
        others = [column for column in range(width) if column not in required and column not in without]
        if any(column in without for column in required):
            return iter(())
        if self.constraints.contiguous:
            sets = (tuple(range(first, first + size)) for size in sizes for first in range(width - size + 1))
        else:
            more = chain.from_iterable(combinations(others, size - len(required)) for size in sizes)
            sets = (tuple(sorted((*required, *columns))) for columns in more)
        return (own for own in sets if set(own).isdisjoint(without) and self.constraints.allow_columns(own))

    @cached_property
    def positive_sum(self) -> float:
        return positive_sum(self.weights)

    @cached_property
    def gaining_rows(self) -> Indices:
        """The rows that have a positive cell."""
        return np.flatnonzero((self.weights > 0).any(axis=1))

    @cached_property
    def unit(self) -> float:
        """The mean positive cell. Solvers' tolerances are absolute, so the masters measure in this unit."""
        cells = self.weights
        # A huge cell that the size limits put out of reach would hide all others in those tolerances.
        if self.limits.min_columns > 1:
            cells = cells[_can_gain(self.weights, self.limits.min_columns)]
        if self.limits.min_rows > 1:
            cells = cells[:, _can_gain(self.weights.T, self.limits.min_rows)]
        count = int(np.count_nonzero(cells > 0))
        return positive_sum(cells) / count if count else self.positive_sum or 1.0

    def reorient(self, block: Block) -> Block:
        """Convert between this orientation and the one that was read, in either direction."""
        return Block(block.columns, block.rows) if self.transposed else block

    def reorient_cells(self, cells: np.ndarray) -> np.ndarray:
        return cells.T if self.transposed else cells

    def row_sums(self, columns: Sequence[int]) -> Floats:
        return self.weights[:, columns].sum(axis=1)

    def useful_rows(self, sums: Floats) -> Indices:
        """Return the rows that a best submatrix may hold, given their sums over its columns."""
        # A row with a negative sum helps only to reach a lower limit on rows, or to meet an inequality. If
        # it outweighs all positive cells, no answer can hold it.
        helps = np.full(len(sums), self.limits.min_rows > 1)
        if given := self.constraints.inequalities:
            helps[given.rows.indices[given.rows.data < 0]] = True
        return np.flatnonzero(sums > np.where(helps, -self.positive_sum, 0.0))

    def best_rows(self, sums: Floats) -> Indices:
        """Return the heaviest choice of rows within the limits, or no rows if its weight is not positive."""
        rows = np.flatnonzero(sums > 0)
        count = min(max(len(rows), self.limits.min_rows), self.limits.max_rows)
        if count != len(rows):
            rows = np.sort(np.argsort(-sums, kind="stable")[:count])
        return rows if len(rows) == count and sums[rows].sum() > 0 else rows[:0]


def _can_gain(weights: Floats, fewest: int) -> np.ndarray:
    """Tell for each row whether some `fewest` of its cells have a positive sum."""
    return np.partition(weights, -fewest, axis=1)[:, -fewest:].sum(axis=1) > 0
