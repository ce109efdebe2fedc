"""Hands a model to a back end, and follows it for as long as the budget lasts."""

import math
from collections.abc import Callable
from contextlib import closing
from time import monotonic
from typing import Any

from mssm_mp.backends import solving
from mssm_mp.backends.job import Ending, Progress, Settings
from mssm_mp.backends.processes import stream
from mssm_mp.backends.program import Program
from mssm_mp.backends.table import lookup
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import SolverError
from mssm_mp.core.options import Options
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.models.spec import ModelSpec
from mssm_mp.models.statement import memberships, rounded
from mssm_mp.models.table import FORMULATIONS

# How long a solver has to end by itself, which saves starting another process, before it is killed.
_GRACE_SECONDS = 0.25
# A bound this close to the answer, as a share of the heaviest cell, differs from it by rounding alone.
ROUNDING = 1e-9
# The solver's tolerances can leave its bound this far under the answer. Any further, and the run objects.
_UNDERSHOOT = 1e-7

_NO_OPTIMUM = {
    Ending.INFEASIBLE: "The model is infeasible. Relax or remove a constraint that was added to it.",
    Ending.UNBOUNDED: "The model is unbounded. Give bounds to the variables that were added to it.",
    Ending.INFEASIBLE_OR_UNBOUNDED: "The model is infeasible or unbounded. Check what was added to it.",
}


def search(
    source: Program | ModelSpec,
    options: Options,
    budget: Budget,
    on_progress: Callable[[Progress], None],
    *,
    enough: Callable[[], bool] = lambda: False,
    start: Floats | None = None,
) -> Ending | None:
    """How the solver ended, or None where it was stopped: by the budget, or because there is `enough`."""
    quadratic = (source if isinstance(source, Program) else FORMULATIONS[source.formulation]).quadratic
    backend = lookup(options.backend, "quadratic" if quadratic else "mip")
    backend.load(backend.mip)  # A broken solver fails at once, and a result records its version.
    settings = Settings.of(options, budget.left())
    ending, stop_at, solving_began = None, math.inf, False

    def until() -> bool:
        nonlocal stop_at
        if not solving_began:
            budget.improved()  # Building tries no one's patience.
        if not budget.left() or (solving_began and enough()):
            stop_at = min(stop_at, monotonic() + _GRACE_SECONDS)
        return budget.interrupted or monotonic() >= stop_at

    with closing(stream(solving.solve, source, backend, settings, start, until=until)) as news:
        for progress in news:
            ending, solving_began = progress.ending, True
            if ending not in _NO_OPTIMUM:
                on_progress(progress)
    if ending in _NO_OPTIMUM:
        raise SolverError(_NO_OPTIMUM[ending])
    return ending


def advance(run: Run, spec: ModelSpec) -> None:
    """Give the run every answer and bound that the solver finds for its problem."""
    FORMULATIONS[spec.formulation].check_size(run.problem, run.options.max_model_size)
    heaviest = max(0.0, float(run.problem.weights.max()))

    def take(progress: Progress) -> None:
        run.stats.update(progress.stats)
        if progress.point is not None:
            run.offer(rounded(*memberships(run.problem, progress.point)))
        met = -_UNDERSHOOT * heaviest <= progress.bound - run.objective <= ROUNDING * heaviest
        run.tighten(run.objective if met else progress.bound)

    ending = search(spec, run.options, run.budget, take, enough=lambda: run.proved)
    run.cut_short |= ending is Ending.TIME_LIMIT


def best_blocks(
    spec: ModelSpec, backend: str | None, budget: Budget, **options: Any
) -> tuple[list[Block], float]:
    """The best answer found within the budget, and a true bound. Takes `threads`, `seed` and `gap`."""
    run = Run(spec.problem, Options(backend=backend, **options), budget.part())
    advance(run, spec)
    return run.blocks, run.bound


def prepare(backend: str | None) -> None:
    """Start the solver's process ahead of a solve whose time is to be compared."""
    list(stream(solving.prepare, lookup(backend)))
