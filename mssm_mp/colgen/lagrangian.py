"""The Lagrangian bound, which holds for any prices of at least 0."""

import numpy as np

from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet
from mssm_mp.core.contracts.duals import Duals
from mssm_mp.core.submatrix import Block


def price_explicit_sets(node: Node, duals: Duals) -> dict[ColumnSet, tuple[float, Block]]:
    """Return the best submatrix on each of the node's explicit sets, with its weight less its prices."""
    priced = {}
    for columns in sorted(filter(node.admits, node.explicit)):
        sums = node.oriented.row_sums(columns) - duals.cells[:, columns].sum(axis=1)
        if duals.cuts is not None:
            sums -= duals.cuts[:, node.cuts_of(columns)].sum(axis=1)
        rows = node.oriented.best_rows(sums)
        priced[columns] = float(sums[rows].sum()), Block(rows, np.array(columns, dtype=np.int64))
    return priced


def lagrangian_bound(node: Node, duals: Duals, explicit: dict[ColumnSet, float], others: float) -> float:
    """Return Σ λ + K · max(0, U), where U bounds the weight of any submatrix less its prices.

    `explicit` gives U for each explicit set, and `others` for all other sets. A submatrix whose columns are
    fixed counts at the value of its own set.
    """
    prices = float(duals.cells.sum()) + (0.0 if duals.cuts is None else float(duals.cuts.sum()))
    best = max(0.0, others, *(value for columns, value in explicit.items() if columns not in node.excluded))
    return (
        prices + sum(explicit[columns] for columns in node.fixed) + (node.free * best if node.free else 0.0)
    )
