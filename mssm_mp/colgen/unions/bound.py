"""The bound itself, which holds for any multipliers in range. The solver and `verify` share it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from mssm_mp import engine
from mssm_mp.core.costs import Costs
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.problem import Problem
from mssm_mp.core.submatrix import Block
from mssm_mp.engine.unions import all_sets

MOST_SUBMATRICES = 8
"""The bound counts 2^K − 1 unions, so it is of no use for a much larger K."""
# Each entry of a term is formed with a few roundings in double precision, and then summed.
_ROUNDING = 1e-13
# Up to this many columns, weighing all sets is as quick as a local search.
_MOST_TO_LIST = 18
# Weighing all sets also returns this many of the best, at no cost.
_KEPT = 64


class Multipliers(NamedTuple):
    """The last axis of each array runs over the rows. `a`, `b` and `c` have one layer for each link.

    In the plain form, all levels share one link. In the merged form, each level from 2 up has its own.
    """

    a: np.ndarray
    b: np.ndarray
    c: np.ndarray
    u: np.ndarray
    merged: bool

    @property
    def arrays(self) -> tuple[np.ndarray, ...]:
        return self.a, self.b, self.c, self.u

    def times(self, factor: float) -> "Multipliers":
        a, b, c, u = (factor * own.astype(np.float64) for own in self.arrays)
        return Multipliers(a, b, c, u, self.merged)


class Proof(NamedTuple):
    multipliers: Multipliers
    singles: list[float]
    """A proved bound on one submatrix of each term."""
    bound: float


@dataclass(frozen=True, eq=False)
class UnionTerm:
    """A problem of one submatrix, whose optimum counts `count` times in the bound."""

    count: int
    cells: np.ndarray
    """For each option of a row: each column, and then the rows' gains."""
    limits: SizeLimits
    costs: Costs
    """Those of the columns and of the submatrix."""

    @property
    def simple_bound(self) -> float:
        rows = np.maximum(self.cells[:, :-1], 0.0).sum(axis=1) + self.cells[:, -1]
        return float(np.maximum(rows.max(axis=0), 0.0).sum()) + self.costs.most_refunded

    def solve(self, search: engine.Search, cutoff: float = 0.0, by_cuts: bool = False) -> engine.Found:
        """With `by_cuts`, go straight to the cell cuts, and spend no time on the weaker bounds."""
        weights, search = self._stated(search)
        if len(self.cells) > 1:
            return all_sets(weights, len(self.cells), search, cutoff=cutoff, keep=_KEPT)
        return engine.single(
            "exact", weights, search, cutoff=cutoff, strategy="cell_cuts" if by_cuts else "automatic"
        )

    def good_sets(self, search: engine.Search, count: int) -> list[Block]:
        """Return blocks whose columns promise well. A local search lets each row take all its options."""
        weights, search = self._stated(search)
        if weights.shape[1] <= _MOST_TO_LIST:
            return all_sets(weights, len(self.cells), search, keep=count).blocks
        return engine.single("local_search", weights, replace(search, node_limit=count), keep=count).blocks

    def _stated(self, search: engine.Search) -> tuple[np.ndarray, engine.Search]:
        lines = np.concatenate(list(self.cells), axis=1, dtype=np.float64)
        costs = replace(self.costs, rows=-lines[-1])
        return lines[:-1].T, replace(search, limits=self.limits, costs=costs, gap=0.0)


@dataclass(frozen=True, eq=False)
class Unions:
    """A cover with no constraints, turned so that it is not wide."""

    columns: np.ndarray
    """The matrix, with one line for each column. Each cell is finite."""
    row_costs: np.ndarray
    costs: Costs
    """Those of the columns and of the submatrix."""
    penalty: float
    limits: SizeLimits
    k: int

    @classmethod
    def of(cls, problem: Problem) -> "Unions":
        weights, costs, limits = problem.weights, problem.costs, problem.limits
        if weights.shape[1] > len(weights):
            weights, costs, limits = weights.T, costs.transposed(), limits.transposed()
        # No answer loses by a higher cell or a lower cost. Huge ones would widen the margins for rounding.
        gains, most = np.maximum(weights, 0.0).sum(axis=1), problem.loose_bound
        floor = gains + gains.mean() + problem.k * costs.most_refunded
        rows, columns = (np.minimum(own, most) for own in costs.filled(weights.shape))
        return cls(
            np.ascontiguousarray(np.maximum(weights.T, -floor)),
            rows,
            Costs(None, columns, min(costs.submatrix, most)),
            min(problem.overlap_penalty, most),
            limits,
            problem.k,
        )

    def in_single_precision(self, unit: float) -> "Unions":
        """Return the problem in which the multipliers are tuned. It proves nothing."""
        fees = self.costs.filled(self.columns.shape[::-1])[1]
        return replace(
            self,
            columns=(self.columns / unit).astype(np.float32),
            row_costs=(self.row_costs / unit).astype(np.float32),
            costs=Costs(None, fees / unit, self.costs.submatrix / unit),
            penalty=self.penalty / unit,
        )

    def levels(self, merged: bool) -> list[tuple[int, int]]:
        """Return each level that has unions of its own, with the number of its link."""
        return [(t, t - 2 if merged else 0) for t in range(1 + merged, self.k + 1)]

    def stacks(self, merged: bool) -> bool:
        """Tell whether the rows of level 1 stand below those of the first term, which has the same sets.

        A limit on rows would have to count the two halves apart.
        """
        return not merged and not self.limits.bind_rows(self.columns.shape[1])

    def terms(self, multipliers: Multipliers) -> list[UnionTerm]:
        """Return the term of the K sets, and then that of the unions at each level."""
        a, b, c, u, merged = multipliers
        options = [(self.columns, -u)] * merged + list(zip(a - b, -c, strict=True))
        sets = np.stack([np.vstack([cells, gains - self.row_costs]) for cells, gains in options])
        terms = [UnionTerm(self.k, sets, self.limits, self.costs)]
        for t, link in self.levels(merged):
            cells = np.vstack([self.columns - a[link] + t * b[link], t * c[link] - u])
            most = min(t * self.limits.max_columns, len(self.columns))
            limits = replace(self.limits, min_rows=1, max_columns=max(most, self.limits.min_columns))
            terms.append(UnionTerm(math.comb(self.k, t), cells[None], limits, Costs()))
        if self.stacks(merged):
            both = np.concatenate([sets, terms[1].cells], axis=2)
            terms[:2] = [UnionTerm(self.k, both, replace(self.limits, max_rows=both.shape[2]), self.costs)]
        return terms

    def slopes(self, shares: Sequence[np.ndarray], merged: bool) -> tuple[np.ndarray, ...]:
        """Return the bound's slope in a, b, c and u, given how much of each entry of each term is taken."""
        if self.stacks(merged):
            shares = [*np.split(shares[0], 2, axis=2), *shares[1:]]
        linked = self.k * shares[0][int(merged) :]
        a, b_and_c = linked[:, :-1].copy(), -linked
        u = 1 - merged * self.k * shares[0][0, -1]
        for (t, link), own in zip(self.levels(merged), shares[1:], strict=True):
            taken = math.comb(self.k, t) * own[0]
            a[link] -= taken[:-1]
            b_and_c[link] += t * taken
            u -= taken[-1]
        return a, b_and_c[:, :-1], b_and_c[:, -1], u

    def bring_in_range(self, multipliers: Multipliers) -> None:
        for own, least in zip(multipliers.arrays, self._least, strict=True):
            np.maximum(own, least, out=own)

    def admits(self, multipliers: Multipliers) -> bool:
        """Tell whether the multipliers have the shapes and the ranges that the bound needs."""
        links, (width, height) = self.k - 1 if multipliers.merged else 1, self.columns.shape
        shapes = (links, width, height), (links, width, height), (links, height), (height,)
        return all(
            own.shape == shape and ((own >= least) & (np.abs(own) < 1e300 / own.size)).all()
            for own, shape, least in zip(multipliers.arrays, shapes, self._least, strict=True)
        )

    def bound(self, multipliers: Multipliers, singles: Sequence[float]) -> float:
        """Return the bound that follows from a bound, of at least 0, on one submatrix of each term."""
        levels = self.levels(multipliers.merged)[self.stacks(multipliers.merged) :]
        counts = [self.k, *(math.comb(self.k, t) for t, _ in levels)]
        total = float(multipliers.u.sum()) + math.fsum(n * s for n, s in zip(counts, singles, strict=True))
        return total + sum(counts) * self.rounding(multipliers)

    def rounding(self, multipliers: Multipliers) -> float:
        """Return the most by which rounding can change the value of one submatrix of a term."""
        parts = (self.columns, self.row_costs, *multipliers.arrays)
        return _ROUNDING * self.k * sum(float(np.abs(own).sum()) for own in parts)

    @property
    def _least(self) -> tuple[float, ...]:
        return -self.penalty, 0.0, -math.inf, 0.0
