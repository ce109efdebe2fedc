"""Measures how much two submatrices overlap."""

import numpy as np

from mssm_mp.core.submatrix import Block


def cell_count(block: Block) -> int:
    return len(block.rows) * len(block.columns)


def shared_cell_count(first: Block, second: Block) -> int:
    return cell_count(Block(*map(np.intersect1d, first, second)))
