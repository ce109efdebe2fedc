"""Takes out of a cover the rows and columns that add nothing to it."""

import numpy as np

from mssm_mp.core.problem import Problem
from mssm_mp.core.submatrix import Block

# A sum that is this small, relative to the sizes of its terms, is only a rounding error.
_NOTHING = 1e-13


def trimmed(problem: Problem, blocks: list[Block], losses: bool = True) -> list[Block]:
    """Remove the lines that add nothing, within the size limits. With `losses`, also those that cost."""
    counts = np.zeros(problem.shape, dtype=np.uint16)
    for block in blocks:
        counts[block.cells] += 1
    # The lightest block is trimmed first, so that the heavier of two keeps the cells that both hold.
    blocks = sorted(blocks, key=lambda block: block.weight(problem.weights))
    changed = True
    while changed:
        changed = False
        for number, block in enumerate(blocks):
            if block.empty:
                continue
            own = np.where(counts[block.cells] == 1, problem.weights[block.cells], -problem.overlap_penalty)
            smaller = _without_idle_lines(problem, block, own, losses)
            if smaller.key != block.key:
                counts[block.cells] -= 1
                counts[smaller.cells] += 1
                blocks[number], changed = smaller, True
    return [block for block in blocks if not block.empty]


def _without_idle_lines(problem: Problem, block: Block, own: np.ndarray, losses: bool) -> Block:
    """`own` is what each of the block's cells adds."""

    def idle(cells: np.ndarray, axis: int | None) -> np.ndarray:
        sums = cells.sum(axis)
        return (sums if losses else np.abs(sums)) <= _NOTHING * np.abs(cells).sum(axis)

    def needed(cells: np.ndarray, fewest: int) -> np.ndarray:
        keep = ~idle(cells, 1)
        spare = np.flatnonzero(~keep)
        best_spare = spare[np.argsort(-cells[spare].sum(axis=1), kind="stable")]
        keep[best_spare[: max(0, fewest - int(keep.sum()))]] = True
        return keep

    if idle(own, None):
        return Block(block.rows[:0], block.columns[:0])
    rows = needed(own, problem.limits.min_rows)
    return Block(block.rows[rows], block.columns[needed(own[rows].T, problem.limits.min_columns)])
