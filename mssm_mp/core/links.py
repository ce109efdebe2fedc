"""Linking constraints: the rules that tie the submatrices of an answer together.

Column generation calls them the master's further rows. Pricing sees them only through their duals.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array, eye, hstack, vstack

from mssm_mp.core.arrays import Floats, Mask
from mssm_mp.core.costs import Costs
from mssm_mp.core.submatrix import Block

# A constraint holds if it is broken by at most this share of the size of its terms.
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Links:
    """For each constraint, the coefficients of all submatrices must sum to at most its limit.

    A submatrix's coefficients are `rows @ r + columns @ c + count`, where r and c mark its rows and columns
    with 1. A constraint with ≥ is negated, and an equation is two constraints. So no dual is below 0.
    """

    names: tuple[str, ...] = field(repr=False)
    rows: csr_array = field(repr=False)
    columns: csr_array = field(repr=False)
    count: Floats = field(repr=False)
    limits: Floats = field(repr=False)

    @classmethod
    def exclusive(cls, side: str, shape: tuple[int, int]) -> "Links":
        """Say that each of the `rows`, or of the `columns`, is in at most one submatrix."""
        size = shape[0] if side == "rows" else shape[1]
        rows = csr_array(eye(size)) if side == "rows" else csr_array((size, shape[0]))
        columns = csr_array((size, shape[1])) if side == "rows" else csr_array(eye(size))
        return cls((f"exclusive {side}",) * size, rows, columns, np.zeros(size), np.ones(size))

    def __len__(self) -> int:
        return len(self.limits)

    def __add__(self, other: "Links") -> "Links":
        return Links(
            self.names + other.names,
            csr_array(vstack([self.rows, other.rows])),
            csr_array(vstack([self.columns, other.columns])),
            np.append(self.count, other.count),
            np.append(self.limits, other.limits),
        )

    def transposed(self) -> "Links":
        return replace(self, rows=self.columns, columns=self.rows)

    def of(self, block: Block) -> Floats:
        """Return the coefficients of one submatrix."""
        return self._matrix @ self._holders([block]) + self.count

    def of_columns(self, columns: Iterable[int]) -> Floats:
        """Return the part of a submatrix's coefficients that does not depend on its rows."""
        marks = np.zeros(self.columns.shape[1])
        marks[list(columns)] = 1.0
        return self.columns @ marks + self.count

    def room(self, blocks: Sequence[Block]) -> Floats:
        """Return what these submatrices leave of each limit, with an allowance for rounding."""
        lenient = self._lenient
        return lenient.limits - lenient._matrix @ self._holders(blocks) - len(blocks) * lenient.count

    def prices(self, duals: Floats) -> Costs:
        """Return what a submatrix pays, where each constraint has this dual."""
        terms, height = self.terms, self.rows.shape[1]
        paid = np.bincount(terms.col, duals[terms.row] * terms.data, terms.shape[1]).astype(np.float64)
        rows, columns = paid[:height] if self.rows.nnz else None, paid[height:] if self.columns.nnz else None
        return Costs(rows, columns, float(duals @ self.count))

    @cached_property
    def terms(self) -> coo_array:
        """The coefficients of all lines side by side: first of the rows, and then of the columns."""
        return self._matrix.tocoo()

    @cached_property
    def packing(self) -> Mask:
        """Marks the constraints that have no coefficient below 0. One more submatrix cannot mend those."""
        negative = (self.rows < 0).sum(axis=1) + (self.columns < 0).sum(axis=1)
        return (negative == 0) & (self.count >= 0)

    @cached_property
    def most_holders(self) -> tuple[Floats, Floats]:
        """How many submatrices can hold each row, and each column. It is infinite where nothing says."""
        room, most = self.room([]), []
        for terms in (self.rows.tocoo(), self.columns.tocoo()):
            says = self.packing[terms.row] & (terms.data > 0)
            holders = np.floor(room[terms.row[says]] / terms.data[says] * (1 + 2 * ROUNDING))
            most.append(np.full(terms.shape[1], np.inf))
            np.minimum.at(most[-1], terms.col[says], holders)
        return most[0], most[1]

    @cached_property
    def separating_side(self) -> str | None:
        """`columns` or `rows`, if the constraints say outright that none of those is in two submatrices.

        Even a fractional answer then holds no cell twice, so the master needs no constraints on the cells.
        """
        for side, terms in (("columns", self.columns.tocoo()), ("rows", self.rows.tocoo())):
            says = self.packing[terms.row] & (terms.data >= self.limits[terms.row]) & (terms.data > 0)
            if len(np.unique(terms.col[says])) == terms.shape[1]:
                return side
        return None

    @cached_property
    def _matrix(self) -> csr_array:
        return csr_array(hstack([self.rows, self.columns], format="csr"))

    @cached_property
    def _lenient(self) -> "Links":
        rows, columns, count = (own - ROUNDING * abs(own) for own in (self.rows, self.columns, self.count))
        return Links(self.names, rows, columns, count, self.limits + ROUNDING * np.abs(self.limits))

    def _holders(self, blocks: Sequence[Block]) -> Floats:
        """Count the blocks that hold each line, in the order of `terms`."""
        holders, height = np.zeros(self._matrix.shape[1]), self.rows.shape[1]
        for rows, columns in blocks:
            holders[rows] += 1
            holders[height + columns] += 1
        return holders
