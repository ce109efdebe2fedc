"""The Lagrangian bound, which holds for any prices of at least 0."""

import numpy as np

from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.duals import Duals
from mssm_mp.core.submatrix import Block


def price_explicit_sets(
    node: Node, duals: Duals, budget: Budget | None = None
) -> dict[ColumnSet, tuple[float, Block]]:
    """Return the best submatrix on each of the node's explicit sets, with its weight less its prices.

    Where constraints make the rows hard to choose and the budget ends, the number is only an upper bound.
    """
    priced, oriented = {}, node.oriented
    exclusive = oriented.constraints.exclusive if duals.lines is not None else None
    for columns in sorted(filter(node.admits, node.explicit)):
        sums = node.oriented.row_sums(columns) - duals.cells[:, columns].sum(axis=1)
        if duals.cuts is not None:
            sums -= duals.cuts[:, node.cuts_of(columns)].sum(axis=1)
        if exclusive == "rows":
            sums -= duals.lines
        positions = np.array(columns, dtype=np.int64)
        if oriented.constraints:
            rows, _, value = oriented.row_chooser.best(sums, positions, budget or Budget())
        else:
            rows = oriented.best_rows(sums)
            value = float(sums[rows].sum())
        if exclusive == "columns" and duals.lines is not None:
            value = max(value - float(duals.lines[positions].sum()), 0.0)
        priced[columns] = value, Block(rows, positions)
    return priced


def lagrangian_bound(node: Node, duals: Duals, explicit: dict[ColumnSet, float], others: float) -> float:
    """Return Σ λ + K · max(0, U), where U bounds the weight of any submatrix less its prices.

    `explicit` gives U for each explicit set, and `others` for all other sets. A submatrix whose columns are
    fixed counts at the value of its own set.
    """
    prices = sum(float(part.sum()) for part in (duals.cells, duals.cuts, duals.lines) if part is not None)
    best = max(0.0, others, *(value for columns, value in explicit.items() if columns not in node.excluded))
    return (
        prices + sum(explicit[columns] for columns in node.fixed) + (node.free * best if node.free else 0.0)
    )


def pricing_problem(node: Node, duals: Duals) -> tuple[Floats, Floats | None, Floats | None]:
    """Return what a free submatrix gains from each cell, and what it pays for each row and each column."""
    weights, exclusive = node.oriented.weights - duals.cells, node.oriented.constraints.exclusive
    weights[:, sorted(node.taken)] = -np.inf
    return (
        weights,
        duals.lines if exclusive == "rows" else None,
        duals.lines if exclusive == "columns" else None,
    )
