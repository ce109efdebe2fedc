"""Runs several methods, back ends and pricing oracles on one matrix, one after another."""

import os
from collections.abc import Callable, Iterable
from typing import Any

from mssm_mp.backends.search import prepare
from mssm_mp.core.errors import MssmError, SolverError
from mssm_mp.core.files import PathLike, check_outputs
from mssm_mp.core.flags import split
from mssm_mp.core.input_options import Reading, Weighting
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Options
from mssm_mp.data.convert import as_matrix
from mssm_mp.methods.solve import solve
from mssm_mp.methods.task import Task
from mssm_mp.studies.comparison import ENDINGS, Comparison, Outcome
from mssm_mp.studies.lineup import Entry, lineup


def compare(data: Any, k: int = 1, *, output: PathLike | Iterable[PathLike] = (), **keywords: Any) -> Any:
    """Solve one problem in several ways, and return a DataFrame with a row for each.

    The keywords are those of `solve`, but `method`, `backend`, `pricing` and `tighten` may be lists. With no
    `method`, every method of the problem runs. Each run has the whole `time_limit`. One that fails has the
    status `failed` and its reason under `error`. The column `result` holds each `Result`.
    """
    paths = [output] if isinstance(output, str | os.PathLike) else list(output)
    comparison = run_comparison(data, keywords | {"k": k}, paths)
    for path in paths:
        comparison.save(path)
    return comparison.to_frame()


def run_comparison(
    data: Any,
    keywords: dict[str, Any],
    paths: Iterable[PathLike],
    announce: Callable[[str], None] = lambda line: None,
) -> Comparison:
    """What would fail every run, or writing to `paths`, raises before the first. Ctrl-C skips the rest."""
    shared = dict(keywords)
    axes = {name: shared.pop(name, None) for name in ("method", "backend", "pricing", "tighten")}
    reading, weighting, options = split(shared, Reading, Weighting, Options)
    entries = lineup(options, **axes)
    check_outputs(paths, ENDINGS, inputs=[data])
    matrix = as_matrix(data, reading)
    Task.of(matrix, weighting, options, "single")

    comparison = Comparison()
    try:
        for number, entry in enumerate(entries, start=1):
            announce(f"{number}/{len(entries)} {entry.label}")
            comparison.outcomes.append(outcome := _run(matrix, weighting, entry))
            if outcome.result and outcome.result.status == "interrupted":
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        comparison.interrupted = True
    return comparison


def _run(matrix: Matrix, weighting: Weighting, entry: Entry) -> Outcome:
    try:
        if entry.builds_model:
            prepare(entry.options.backend)
        return Outcome(entry, solve(matrix, **weighting.given(), **entry.options.given()))
    except MssmError as error:
        return Outcome(entry, error=error)
    except MemoryError:
        return Outcome(entry, error=SolverError("Out of memory."))
