"""Joins a saved result to the data that it came from."""

import math
import os
from dataclasses import replace
from typing import Any

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike
from mssm_mp.core.result import Result, load
from mssm_mp.core.submatrix import Block
from mssm_mp.data.size import check_size
from mssm_mp.methods.task import Task


def attached(result: Result | PathLike, data: Any = None, **reading: Any) -> Result:
    """Return the result with its weights and every label. The labels come from the data, and may differ."""
    if isinstance(result, str | os.PathLike):
        result = load(result)
    try:
        blocks = [Block.of(submatrix.rows, submatrix.columns) for submatrix in result.submatrices]
        _check(result, blocks)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"The result is damaged: {error}. Solve again, and save it.") from error
    if data is None:
        return result
    task = Task.from_result(result, data, **reading)
    submatrices = [task.submatrices([block])[0] for block in blocks]
    for number, (saved, found) in enumerate(zip(result.submatrices, submatrices, strict=True), start=1):
        if not math.isclose(saved.weight, found.weight, rel_tol=1e-6, abs_tol=1e-9 * abs(result.bound)):
            raise InputError(
                f"Submatrix {number} weighs {saved.weight:.8g} in the result, and {found.weight:.8g} in this "
                "matrix. Give the file that was solved."
            )
    labels = task.matrix.row_labels, task.matrix.column_labels
    return replace(result, submatrices=submatrices, _weights=task.weights.values, _labels=labels)


def _check(result: Result, blocks: list[Block]) -> None:
    weights = (submatrix.weight for submatrix in result.submatrices)
    if not all(map(math.isfinite, (result.objective, result.bound, result.gap, result.seconds, *weights))):
        raise ValueError("one of its figures is not finite")
    check_size(*result.shape)
    for number, (block, saved) in enumerate(zip(blocks, result.submatrices, strict=True), start=1):
        sides = zip(block, result.shape, (saved.row_labels, saved.column_labels), strict=True)
        if block.empty or any(s[0] < 0 or s[-1] >= size or len(s) != len(names) for s, size, names in sides):
            raise ValueError(f"submatrix {number} does not fit its matrix or its labels")
