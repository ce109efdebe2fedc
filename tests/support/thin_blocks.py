"""Normal noise with thin blocks in it, as a test of the search on large matrices."""

import numpy as np

from mssm_mp.core.submatrix import Block


def thin_blocks(rng, shape, block, count=6, level=-1.0, raised=2.0, forbidden=0.0, share_rows=False):
    """Return the weights, and the blocks with the heaviest first. Each is 1 to 1.5 times the size `block`.

    The share `forbidden` of the cells outside the blocks is forbidden.
    """
    weights = rng.standard_normal(shape) + level
    if forbidden:
        weights[rng.random(shape) < forbidden] = -np.inf
    blocks, free_rows = [], rng.permutation(shape[0])
    for _ in range(count):
        height, width = (int(side * rng.uniform(1, 1.5)) for side in block)
        rows = rng.choice(shape[0], height, replace=False) if share_rows else free_rows[:height]
        free_rows = free_rows[height:]
        blocks.append(Block.of(rows, rng.choice(shape[1], width, replace=False)))
        weights[blocks[-1].cells] = rng.normal(level + raised, 1, (height, width))
    return weights, sorted(blocks, key=lambda block: -block.weight(weights))
