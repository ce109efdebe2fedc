"""Runs another biclustering algorithm, or reads its answer, and gives it the form of a result."""

from dataclasses import replace
from time import monotonic
from typing import Any

import numpy as np

from mssm_mp.comparison.rivals import RIVALS
from mssm_mp.comparison.rivals.file import read_biclusters
from mssm_mp.core.errors import SolverError
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Options, Weighting, split
from mssm_mp.core.parts import Part
from mssm_mp.core.result import Result, TracePoint, relative_gap
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.data.weights import weigh
from mssm_mp.methods.task import Task


def find_rival(name: str) -> Part:
    """Load a rival from a built-in name, `module:name` or `file.py:name`."""
    try:
        return Part.load("rival", name, RIVALS)
    except ImportError as error:
        raise SolverError(
            f'The rival {name} needs {error.name}. Run pip install "mssm-mp[studies]".'
        ) from error


def run_rival(
    matrix: Matrix,
    rival: str = "",
    biclusters: str = "",
    parameters: dict[str, Any] | None = None,
    **keywords: Any,
) -> Result:
    """Return the rival's first K biclusters as a `Result`, in the rival's order.

    The objective is the sum of the cells that they cover, which may be negative.
    """
    weighting, options = split(keywords, Weighting, Options)
    options = Options(k=options.k, seed=options.seed, time_limit=options.time_limit, threads=options.threads)
    task = Task.of(matrix, weighting, options, "cover")
    if biclusters:
        blocks, seconds = read_biclusters(biclusters, matrix), 0.0
    else:
        function = find_rival(rival).function
        values = np.array(weigh(matrix, replace(weighting, threshold=None, percentile=None)).values)
        started = monotonic()
        blocks = [Block.of(*pair) for pair in function(values, options.k, options.seed, **parameters or {})]
        seconds = monotonic() - started
    blocks = [block for block in blocks if not block.empty][: options.k]
    fault = task.problem.fault(blocks)
    value = -np.inf if fault else task.problem.value(blocks)
    if value == -np.inf:
        raise SolverError(f"The rival's answer cannot be used: {fault or 'it holds a forbidden cell'}.")
    bound = task.problem.positive_sum
    return replace(
        task.result(Run(task.problem, options)),
        method=rival.rpartition(":")[2] or "file",
        status="finished",
        objective=value,
        bound=bound,
        gap=relative_gap(value, bound),
        seconds=seconds,
        submatrices=[submatrix for block in blocks for submatrix in task.submatrices([block])],
        trace=[TracePoint(seconds, value, bound)],
    )
