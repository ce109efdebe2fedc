"""`solve`: from data and options to a result."""

import math
import warnings
from contextlib import suppress
from pkgutil import resolve_name
from typing import Unpack

from mssm_mp.backends.solver_log import finish_log
from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import InputError, MssmError, MssmWarning, SolverError
from mssm_mp.core.files import Outputs, as_paths, check_outputs
from mssm_mp.core.matrix import Data, Matrix
from mssm_mp.core.options import Options, Reading, Weighting, split
from mssm_mp.core.options.discovery import SignificanceOptions
from mssm_mp.core.options.keywords import SolveKeywords
from mssm_mp.core.options.signature import lists_keywords
from mssm_mp.core.result import Result
from mssm_mp.core.run import Run
from mssm_mp.methods.stalling import stop_when_stalled
from mssm_mp.methods.table import choose, names_backend, needs_of, problem_of
from mssm_mp.methods.task import Task
from mssm_mp.methods.trim import trimmed
from mssm_mp.methods.warm_start import loaded, usable_blocks
from mssm_mp.models.table import with_builder_named
from mssm_mp.reading.reader import as_matrix

# Checking, trimming and labelling an answer take about this long for each cell of the matrix.
_FINISHING_SECONDS = {"single": 1e-8, "disjoint": 4e-8, "cover": 1e-7}


@lists_keywords
def solve(data: Data, k: int = 1, *, output: Outputs = (), **keywords: Unpack[SolveKeywords]) -> Result:
    """Find at most `k` submatrices of maximal sum, and a bound on the best possible answer.

    Each keyword is a flag of `mssm-mp solve`, with underscores. Ctrl-C returns the best answer so far.

    Args:
        data: A path, a `Matrix`, an array, a DataFrame, a sparse matrix or an AnnData. It is never changed.
        k: Find at most this many submatrices.
        output: One path or several to save the result to. See `Result.save` for the endings.
    """
    groups = Reading, Weighting, Options, SignificanceOptions
    reading, weighting, options, test = split(with_builder_named({**keywords, "k": k}), *groups)
    method = choose(options)
    search = method.load()
    paths = as_paths(output)
    check_outputs(paths, inputs=[data], options=[reading, weighting, options])
    earlier = None if options.warm_start is None else loaded(options.warm_start)
    matrix = as_matrix(data, reading)

    _start_solver(options)
    budget = Budget(_search_seconds(options, matrix), options.patience)
    with budget.catching_ctrl_c():
        task = Task.of(matrix, weighting, options, problem_of(options))
        start, cautions = usable_blocks(earlier, task.problem) if earlier else ([], [])
        for message in (*task.weights.warnings, *cautions):
            warnings.warn(message, MssmWarning, stacklevel=2)
        run = Run(task.problem, task.options, budget)
        run.attempt(start)
        unlimited = options.time_limit is None and options.patience is None
        if options.method == "auto" and unlimited and not options.splits_proof:
            stop_when_stalled(run)
        try:
            search(run)
        except KeyboardInterrupt:
            budget.interrupt()
        except SolverError as error:
            run.end_after(error)
        if not run.has_answer:
            raise _no_answer(run)
        if task.problem.kind == "cover":
            run.replace(trimmed(task.problem, run.blocks, losses=not method.keeps_value))
        if run.status == "finished" and run.stats.get("nodes", 0) >= (options.node_limit or math.inf):
            run.stats["stopped_by_node_limit"] = True
        if run.status == "finished" and budget.stopped_by_rule:
            run.stats["stalled"] = True
        run.warnings += cautions
        result = task.result(run)
    if test.significance:
        # The test belongs to a higher layer, so it is loaded by name.
        result = resolve_name("mssm_mp.biology.significance:with_significance")(result, matrix, options, test)
    finish_log(run.stats, run.writes)
    run.writes.each(paths, result.save)
    run.writes.finish(result)
    return result


def _start_solver(options: Options) -> None:
    """Start a back end that the method is sure to use, so that this does not count against the time limit."""
    if options.seconds and (needs_of(options) != "linear" or names_backend(options)):
        # Importing the back ends takes time, and most solves need none.
        from mssm_mp.backends.search import prepare

        # The method meets the same error, if it matters, and may still have an answer then.
        with suppress(SolverError):
            prepare(options.backend, needs_of(options))


def _search_seconds(options: Options, matrix: Matrix) -> float:
    finishing = _FINISHING_SECONDS[problem_of(options) if options.k > 1 else "single"] * matrix.values.size
    return options.seconds - min(finishing, 0.3 * options.seconds)


def _no_answer(run: Run) -> MssmError:
    if run.bound == -math.inf:
        return InputError(
            "No answer meets the linking constraints together with the other options. Relax one of them."
        )
    way_out = {"interrupted": "Let it run without Ctrl-C", "time_limit": "Raise --time-limit"}
    advice = "Raise its limits" if run.options.method == "auto" else "Raise its limits, use --method auto"
    return SolverError(
        "The search ended before it found an answer that meets the linking constraints. "
        f"The bound is {run.bound:.10g}: no such answer is worth more. "
        f"{way_out.get(run.status, advice)}, or give a warm start."
    )
