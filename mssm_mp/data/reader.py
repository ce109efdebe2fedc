"""Reads a table from a file."""

from pathlib import Path
from typing import Any

import numpy as np

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike
from mssm_mp.core.matrix import Matrix


def read(path: PathLike, **options: Any) -> Matrix:
    """Read tab-separated numbers, with or without labels."""
    try:
        lines = [line.split("\t") for line in Path(path).read_text().splitlines()]
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if lines[0][0][-1].isdigit():
        values = np.array(lines, dtype=float)
        rows, columns = ([str(position) for position in range(size)] for size in values.shape)
        return Matrix(values, rows, columns, str(path))
    labels = 2 if lines[0][0] == "#" else 1
    values = np.array([line[labels:] for line in lines[1:]], dtype=float)
    return Matrix(values, [line[labels - 1].strip('" ') for line in lines[1:]], lines[0][labels:], str(path))
