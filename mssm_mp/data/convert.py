"""Turns whatever a user passes as data into a `Matrix`."""

import os
from typing import Any

import numpy as np

from mssm_mp.core.input_options import Reading
from mssm_mp.core.matrix import Matrix
from mssm_mp.data.reader import read


def as_matrix(data: Any, reading: Reading | None = None) -> Matrix:
    if isinstance(data, Matrix):
        return data
    if isinstance(data, str | os.PathLike):
        return read(data, **(reading or Reading()).given())
    values = np.asarray(data, dtype=np.float64)
    rows, columns = ([str(position) for position in range(size)] for size in values.shape)
    return Matrix(values, rows, columns)
