"""The front door."""

import os
import warnings
from collections.abc import Iterable
from typing import Any

from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import MssmWarning
from mssm_mp.core.files import PathLike, check_outputs
from mssm_mp.core.flags import split
from mssm_mp.core.input_options import Reading, Weighting
from mssm_mp.core.lazy import resolve
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Options
from mssm_mp.core.result import Result
from mssm_mp.core.run import Run
from mssm_mp.data.convert import as_matrix
from mssm_mp.methods.table import choose, problem_of
from mssm_mp.methods.task import Task
from mssm_mp.methods.trim import trimmed

# Checking, trimming and labelling an answer take about this long for each cell of the matrix.
_FINISHING_SECONDS = {"single": 1e-8, "disjoint": 4e-8, "cover": 1e-7}


def solve(data: Any, k: int = 1, *, output: PathLike | Iterable[PathLike] = (), **keywords: Any) -> Result:
    """Find at most `k` submatrices of maximal sum, and a bound on the best possible.

    `data` is a path, a `Matrix`, an array, a DataFrame or a sparse matrix, and is never changed. The keywords
    are the flags of `mssm-mp solve` with underscores, such as `percentile`, `problem`, `method` and
    `time_limit`. Ctrl-C returns the best answer so far.
    """
    reading, weighting, options = split(keywords | {"k": k}, Reading, Weighting, Options)
    method = choose(options)
    search = resolve(f"mssm_mp.methods.{method.function}")
    paths = [output] if isinstance(output, str | os.PathLike) else list(output)
    check_outputs(paths, inputs=[data])
    if options.certificate is not None:
        check_outputs([options.certificate], endings=None, inputs=[data])
    matrix = as_matrix(data, reading)

    budget = Budget(_search_seconds(options, matrix), options.patience)
    with budget.catching_ctrl_c():
        task = Task.of(matrix, weighting, options, problem_of(options))
        for message in task.weights.warnings:
            warnings.warn(message, MssmWarning, stacklevel=2)
        run = Run(task.problem, options, budget)
        try:
            search(run)
        except KeyboardInterrupt:
            budget.interrupt()
        if task.problem.kind == "cover":
            run.replace(trimmed(task.problem, run.blocks, losses=not method.keeps_value))
        result = task.result(run)
    for path in paths:
        result.save(path)
    return result


def _search_seconds(options: Options, matrix: Matrix) -> float:
    finishing = _FINISHING_SECONDS[problem_of(options)] * matrix.values.size
    return options.time_limit - min(finishing, 0.3 * options.time_limit)
