"""Joins a saved result to the data that it came from."""

import math
import os
from dataclasses import replace
from typing import Any

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike
from mssm_mp.core.result import Result, load
from mssm_mp.core.submatrix import Block
from mssm_mp.methods.task import Task


def attached(result: Result | PathLike, data: Any = None, **reading: Any) -> Result:
    """The result with its weights and every label. The labels are the data's, so rows may be renamed."""
    if isinstance(result, str | os.PathLike):
        result = load(result)
    blocks = [Block.of(submatrix.rows, submatrix.columns) for submatrix in result.submatrices]
    _check_shape(result, blocks)
    if data is None:
        return result
    task = Task.behind(result, data, **reading)
    submatrices = [task.submatrices([block])[0] for block in blocks]
    for number, (saved, found) in enumerate(zip(result.submatrices, submatrices, strict=True), start=1):
        if not math.isclose(saved.weight, found.weight, rel_tol=1e-6, abs_tol=1e-9 * abs(result.bound)):
            raise InputError(
                f"Submatrix {number} weighs {saved.weight:.8g} in the result, and {found.weight:.8g} in this "
                "matrix. Give the file that was solved."
            )
    labels = task.matrix.row_labels, task.matrix.column_labels
    return replace(result, submatrices=submatrices, _weights=task.weights.values, _labels=labels)


def _check_shape(result: Result, blocks: list[Block]) -> None:
    for number, (block, saved) in enumerate(zip(blocks, result.submatrices, strict=True), start=1):
        sides = zip(block, result.shape, (saved.row_labels, saved.column_labels), strict=True)
        if block.empty or any(s[0] < 0 or s[-1] >= size or len(s) != len(names) for s, size, names in sides):
            raise InputError(f"The result is damaged: submatrix {number} does not fit its matrix or its labels.")
