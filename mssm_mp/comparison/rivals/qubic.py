"""A re-implementation of QUBIC, qualitative biclustering (Li et al. 2009), with one level up and one down."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mssm_mp.comparison.overlap import cell_count, shared_cell_count
from mssm_mp.core.arrays import Floats, row_chunks
from mssm_mp.core.submatrix import Block

Levels = NDArray[np.int8]

# Only each row's heaviest edges are seeds, so that memory does not grow with the square of the rows.
_EDGES_OF_A_ROW = 20


def qubic(
    values: Floats,
    k: int,
    seed: int = 0,
    *,
    quantile: float = 0.06,
    consistency: float = 0.95,
    grown: int = 100,
    overlap: float = 0.5,
) -> list[Block]:
    """Grow `grown` biclusters, and return the `k` largest. The algorithm is deterministic and ignores `seed`.

    A bicluster is dropped if more than the share `overlap` of its cells lies in a larger one. The authors'
    default of 1 drops none, and so returns biclusters that are nearly the same.
    """
    levels = _discretised(values, quantile)
    least_width = max(2, values.shape[1] // 20)
    found: dict[tuple[bytes, bytes], Block] = {}
    covered = np.zeros(len(values), dtype=bool)
    for edge in _edges(levels, least_width):
        if len(found) >= max(k, grown):
            break
        if not covered[edge].all():
            block = _widened(levels, _core(levels, edge, least_width), consistency)
            found[block.key] = block
            covered[block.rows] = True
    kept: list[Block] = []
    for block in sorted(found.values(), key=lambda block: -cell_count(block)):
        shared = (shared_cell_count(block, other) for other in kept)
        if len(kept) < k and max(shared, default=0) <= overlap * cell_count(block):
            kept.append(block)
    return kept


def _discretised(values: Floats, quantile: float) -> Levels:
    """Mark each cell as high (+1), low (−1) or neither (0).

    A cell is high or low if it is at least as far from its row's median as the nearer of the row's lower and
    upper quantiles.
    """
    ordered, width = np.sort(values, axis=1), values.shape[1]
    tail = min(int(width * quantile) + 1, (width - 1) // 2)
    median = np.median(values, axis=1, keepdims=True)
    reach = np.minimum(median - ordered[:, [tail]], ordered[:, [-1 - tail]] - median)
    return (np.sign(values - median) * (np.abs(values - median) >= reach)).astype(np.int8)


def _edges(levels: Levels, least_width: int) -> Iterator[list[int]]:
    """Return pairs of rows, starting with the pairs that agree in the most columns."""
    marks = np.hstack([levels > 0, levels < 0]).astype(np.float32)
    edges = []
    for chunk in row_chunks(len(levels), len(levels)):
        for row, weights in enumerate(marks[chunk] @ marks.T, start=chunk.start):
            weights[row] = 0
            partners = np.argsort(-weights, kind="stable")[:_EDGES_OF_A_ROW]
            edges += [(-weights[other], row, other) for other in partners if weights[other] >= least_width]
    return ([row, int(other)] for _, row, other in sorted(edges))


def _core(levels: Levels, rows: list[int], least_width: int) -> Block:
    """Add the row that keeps the most columns in full agreement, while the shorter side does not shrink."""
    rows = list(rows)
    pattern = levels[rows[0]]
    columns = np.flatnonzero((pattern == levels[rows[1]]) & (pattern != 0))
    while True:
        agreement = (levels[:, columns] == pattern[columns]).sum(axis=1)
        agreement[rows] = 0
        best = int(agreement.argmax())
        if agreement[best] < max(least_width, min(len(rows), len(columns))):
            return Block.of(rows, columns)
        rows.append(best)
        columns = columns[levels[best, columns] == pattern[columns]]


def _widened(levels: Levels, core: Block, consistency: float) -> Block:
    """Add the columns, and then the rows, that nearly agree with the core's pattern.

    A row with the opposite pattern is added too.
    """
    own = levels[core.rows]
    pattern = np.sign(own.sum(axis=0))
    columns = np.flatnonzero(((own == pattern).mean(axis=0) >= consistency) & (pattern != 0))
    agreeing = [
        (levels[:, columns] == sign * pattern[columns]).mean(axis=1) >= consistency for sign in (1, -1)
    ]
    return Block(np.union1d(core.rows, np.flatnonzero(agreeing[0] | agreeing[1])), columns)
