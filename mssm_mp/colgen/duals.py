"""Prices, and the bound that any of them give."""

from dataclasses import dataclass, field

import numpy as np

from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.space import ColumnSet
from mssm_mp.core.arrays import Floats
from mssm_mp.core.submatrix import Block


@dataclass(frozen=True, eq=False)
class Duals:
    cells: Floats = field(repr=False)
    """λ: the price of each cell."""
    count: float
    """θ: the price of one of the K places."""
    cuts: Floats | None = field(default=None, repr=False)
    """In branch-and-price, the price of each cut in each line of the longer side."""

    def towards(self, other: "Duals", share: float) -> "Duals":
        """The point that lies this share of the way to `other`."""
        cuts = self.cuts
        if cuts is not None and other.cuts is not None:
            cuts = cuts + share * (other.cuts - cuts)
        count = self.count + share * (other.count - self.count)
        return Duals(self.cells + share * (other.cells - self.cells), count, cuts)


def from_prices(prices: Floats, count: float, rules: Rules) -> Duals:
    """`prices` has the matrix's columns, then one for each cut."""
    width = rules.space.weights.shape[1]
    return Duals(np.ascontiguousarray(prices[:, :width]), count, prices[:, width:] if rules.cliques else None)


def price_sets(rules: Rules, duals: Duals) -> dict[ColumnSet, tuple[float, Block]]:
    """For each special set, its best submatrix and what that is worth after its prices."""
    priced = {}
    for columns in sorted(filter(rules.admit, rules.special)):
        sums = rules.space.row_sums(columns) - duals.cells[:, columns].sum(axis=1)
        if duals.cuts is not None:
            sums -= duals.cuts[:, rules.cuts_of(columns)].sum(axis=1)
        rows = rules.space.best_rows(sums)
        priced[columns] = float(sums[rows].sum()), Block(rows, np.array(columns, dtype=np.int64))
    return priced


def lagrangian_bound(rules: Rules, duals: Duals, special: dict[ColumnSet, float], others: float) -> float:
    """Σ λ + K · max(0, U), with each reserved place at its own set's value. `others` is U for plain sets."""
    prices = float(duals.cells.sum()) + (0.0 if duals.cuts is None else float(duals.cuts.sum()))
    best = max(0.0, others, *(value for columns, value in special.items() if columns not in rules.closed))
    return (
        prices
        + sum(special[columns] for columns in rules.reserved)
        + (rules.slots * best if rules.slots else 0.0)
    )
