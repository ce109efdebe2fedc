"""From a matrix to the weights that are summed."""

from dataclasses import dataclass

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.core.input_options import Weighting
from mssm_mp.core.matrix import Matrix


@dataclass(frozen=True, eq=False)
class Weights:
    values: Floats
    """C-ordered and read-only: finite, or −∞. It shares the matrix's memory where no cell changes."""
    threshold: float
    warnings: list[str]


def weigh(matrix: Matrix, weighting: Weighting) -> Weights:
    values = matrix.values
    if weighting.transform == "log2-median":
        values = np.log2(values / np.median(values, axis=1, keepdims=True))
    threshold = weighting.threshold or 0.0
    if weighting.percentile is not None:
        threshold = float(np.percentile(values, weighting.percentile))
    values = np.ascontiguousarray(values - threshold if threshold else values).view()
    values.flags.writeable = False
    return Weights(values, threshold, [])
