"""The pricing problem without the user's inequalities, which the engine can solve.

It keeps the size limits, the built-in constraints, and a price for each row and each column.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from mssm_mp import engine
from mssm_mp.core.arrays import Floats, Indices, Mask, positive_sum
from mssm_mp.core.constraints import Constraints
from mssm_mp.core.contracts.oracle import PricingRequest
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.submatrix import Block

# A sum that includes the bonus is wrong by up to this share of it.
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A submatrix is worth its cells, less the prices of its rows and columns, plus `constant`."""

    weights: Floats
    limits: SizeLimits
    constraints: Constraints
    row_prices: Floats
    column_prices: Floats
    constant: float = 0.0

    @classmethod
    def of(cls, request: PricingRequest) -> "Relaxation":
        """Orient the request so that the sets to be listed are sets of columns."""
        weights, limits, constraints = request.weights, request.limits, request.constraints
        given = request.row_prices, request.column_prices
        rows, columns = (np.zeros(n) if p is None else p for p, n in zip(given, weights.shape, strict=True))
        if constraints.transposes(weights.shape):
            return cls(
                np.ascontiguousarray(weights.T), limits.transposed(), constraints.transposed(), columns, rows
            )
        return cls(weights, limits, constraints, rows, columns)

    def row_sums(self, columns: Indices) -> Floats:
        return self.weights[:, columns].sum(axis=1) - self.row_prices

    def value(self, block: Block) -> float:
        prices = self.row_prices[block.rows].sum() + self.column_prices[block.columns].sum()
        return block.weight(self.weights) - float(prices) + self.constant

    def heaviest(
        self, search: engine.Search, cutoff: float, keep: int, *, proves: bool, ranked: bool = False
    ) -> tuple[list[Block], float]:
        """Return up to `keep` submatrices above the cutoff, the heaviest first, and a bound on all others.

        With `ranked`, they have the best sets of columns, and the bound need not cover those sets. Where a
        price or the constant makes it worth while, one of them may have no rows or no columns.
        """
        if self.constraints.contiguous:
            return self._by_prefix_sums(search, cutoff, keep)
        if self.constraints.required_rows or self.constraints.required_columns or self._has_prices:
            return self._anchored(search, cutoff, keep, proves, ranked)
        return _by_engine(self.weights, replace(search, limits=self.limits), cutoff, keep, proves, ranked)

    @property
    def _has_prices(self) -> bool:
        return bool(self.constant or self.row_prices.any() or self.column_prices.any())

    def _anchored(
        self, search: engine.Search, cutoff: float, keep: int, proves: bool, ranked: bool
    ) -> tuple[list[Block], float]:
        """Search a matrix with one more row and one more column, the anchors, which every answer holds.

        The anchor row is the sum of the required rows, less the prices of the columns. The anchor column is
        made in the same way. Where they cross lies a bonus, without which no submatrix reaches the cutoff.
        """
        required = [
            np.array(lines, dtype=np.int64)
            for lines in (self.constraints.required_rows, self.constraints.required_columns)
        ]
        rows, columns = (
            np.delete(np.arange(n), r) for n, r in zip(self.weights.shape, required, strict=True)
        )
        base = self.value(Block(*required))
        if base == -math.inf:
            return [], cutoff
        # The ranked search needs no fewer rows than columns, so forbidden rows make up the number.
        cells = np.full((1 + max(len(rows), len(columns)), 1 + len(columns)), -np.inf)
        cells[1 : 1 + len(rows), 1:] = self.weights[np.ix_(rows, columns)]
        cells[1 : 1 + len(rows), 0] = self.row_sums(required[1])[rows]
        cells[0, 1:] = (self.weights[required[0]].sum(axis=0) - self.column_prices)[columns]
        gains = positive_sum(cells)
        if base + gains <= cutoff:
            return [], cutoff
        bonus = cells[0, 0] = 1.5 * gains + max(base - cutoff, 0.0) or abs(base)
        shift, rounding = bonus - base, _ROUNDING * (bonus + abs(base))
        search = replace(search, limits=self._limits_with_anchors(may_be_empty=True))
        found, bound = _by_engine(cells, search, cutoff + shift, keep, proves, ranked)
        if proves and not found and not cutoff:
            # The anchors alone are worth 0. Without them and the rounding, the bound can be exactly 0.
            search = replace(search, limits=self._limits_with_anchors(may_be_empty=False))
            found, closer = _by_engine(cells, search, max(shift - 2 * rounding, 0.0), keep, proves, ranked)
            bound = closer if found else min(bound, closer)
        blocks = [
            Block.of(np.append(required[0], rows[r[1:] - 1]), np.append(required[1], columns[c[1:] - 1]))
            for r, c in found
            if r[0] == c[0] == 0
        ]
        return blocks, max(bound - shift + rounding, cutoff)

    def _limits_with_anchors(self, may_be_empty: bool) -> SizeLimits:
        """The engine is quicker with no lower limit. A submatrix may then have only its anchor on a side."""
        own, constraints = self.limits, self.constraints
        rows, columns = 1 - len(constraints.required_rows), 1 - len(constraints.required_columns)
        return SizeLimits.of(
            1 if may_be_empty and own.min_rows == 1 else own.min_rows + rows,
            own.max_rows + rows,
            1 if may_be_empty and own.min_columns == 1 else own.min_columns + columns,
            own.max_columns + columns,
        )

    def _by_prefix_sums(self, search: engine.Search, cutoff: float, keep: int) -> tuple[list[Block], float]:
        """Weigh every run of neighbouring columns with its best rows."""
        limits, required, width = self.limits, self.constraints.required_columns, self.weights.shape[1]
        cells, firsts = np.ascontiguousarray(self.weights.T), np.arange(width)
        # Each first column has sums of its own, because a difference of sums would lose the small cells.
        sums, constants = np.tile(-self.row_prices, (width, 1)), np.full(width, self.constant)
        runs: list[tuple[float, int, int]] = []
        complete = True
        for length in range(1, min(limits.max_columns, width) + 1):
            if length > limits.min_columns and not search.budget.left():
                complete = False
                break
            count = width - length + 1
            sums[:count] += cells[length - 1 :]
            constants[:count] -= self.column_prices[length - 1 :]
            # The runs that hold every required column start in this span.
            span = (
                slice(max(required[-1] - length + 1, 0), min(required[0] + 1, count))
                if required
                else slice(count)
            )
            if length >= limits.min_columns:
                values = self._best_values(sums[span]) + constants[span]
                best = np.argsort(-values, kind="stable")[: keep + 1]
                runs += [
                    (float(values[at]), int(firsts[span][at]), length) for at in best if values[at] > cutoff
                ]
                runs = sorted(runs, reverse=True)[: keep + 1]
        sets = [np.arange(first, first + length) for _, first, length in runs[:keep]]
        blocks = [Block(np.flatnonzero(self._best_rows(self.row_sums(own))), own) for own in sets]
        return blocks, (runs[keep][0] if len(runs) > keep else cutoff) if complete else math.inf

    def _best_values(self, sums: Floats) -> Floats:
        """Return the value of the best rows, for each set of columns. `sums` has a line for each set."""
        if self.limits.bind_rows(sums.shape[1]):
            return np.where(self._best_rows(sums), sums, 0.0).sum(axis=1)
        losses = np.minimum(sums[:, list(self.constraints.required_rows)], 0.0)
        return np.maximum(sums, 0.0).sum(axis=1) + losses.sum(axis=1)

    def _best_rows(self, sums: Floats) -> Mask:
        """Mark the best rows of the matrix, which run along the last axis."""
        sums, limits = sums.copy(), self.limits
        sums[..., list(self.constraints.required_rows)] = np.inf
        if not limits.bind_rows(sums.shape[-1]):
            return sums > 0
        ranks = np.argsort(np.argsort(-sums, axis=-1, kind="stable"), axis=-1)
        return ranks < np.clip((sums > 0).sum(axis=-1, keepdims=True), limits.min_rows, limits.max_rows)


def _by_engine(
    weights: Floats, search: engine.Search, cutoff: float, keep: int, proves: bool, ranked: bool
) -> tuple[list[Block], float]:
    if proves:
        found = engine.single("exact", weights, search, cutoff=cutoff, keep=keep, ranked=ranked)
        return found.blocks, max(found.bound, cutoff)
    search = replace(search, node_limit=10 + 2 * keep + min(weights.shape) // 2)
    return engine.single("local_search", weights, search, cutoff=cutoff, keep=keep).blocks, math.inf
