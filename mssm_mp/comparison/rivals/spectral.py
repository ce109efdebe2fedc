"""Spectral biclustering (Kluger et al. 2003), from scikit-learn."""

import numpy as np
from sklearn.cluster import SpectralBiclustering

from mssm_mp.core.arrays import Floats
from mssm_mp.core.submatrix import Block


def spectral(
    values: Floats, k: int, seed: int = 0, *, column_groups: int = 3, method: str = "log"
) -> list[Block]:
    """Fit a checkerboard with `k` groups of rows, and return each group's block of least variance.

    The blocks are sorted by increasing variance.
    """
    groups = min(k, values.shape[0]), min(column_groups, values.shape[1])
    vectors = min(6, *values.shape)
    model = SpectralBiclustering(
        groups, method=method, n_components=vectors, n_best=min(3, vectors), random_state=seed
    ).fit(values)

    def variance(block: Block) -> float:
        # A block with a single row or column shows no pattern, however small its variance is.
        return float(values[block.cells].var()) if min(map(len, block)) > 1 else np.inf

    rows, columns = (
        [np.flatnonzero(labels == label) for label in np.unique(labels)]
        for labels in (model.row_labels_, model.column_labels_)
    )
    return sorted((min((Block(own, some) for some in columns), key=variance) for own in rows), key=variance)
