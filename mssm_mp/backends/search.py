"""Solves a model with a back end, and passes on its progress until it ends or the time runs out."""

import math
from collections.abc import Callable
from contextlib import closing
from time import monotonic
from typing import Any

from mssm_mp.backends import solving
from mssm_mp.backends.job import Progress, Settings, Termination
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

# A solver gets this long to stop by itself before it is killed. If it does, its process can be reused.
_GRACE_SECONDS = 0.25
# A bound within this share of the largest weight from the incumbent differs from it only by rounding.
ROUNDING = 1e-9
# The solver's tolerances can put its bound this far below the incumbent. Any further is an error.
_UNDERSHOOT = 1e-7

_NO_OPTIMUM = {
    Termination.INFEASIBLE: "The model is infeasible. Relax or remove a constraint that was added to it.",
    Termination.UNBOUNDED: "The model is unbounded. Give bounds to the variables that were added to it.",
    Termination.INFEASIBLE_OR_UNBOUNDED: "The model is infeasible or unbounded. Check what was added to it.",
}


def search(
    source: Program | ModelSpec,
    options: Options,
    budget: Budget,
    on_progress: Callable[[Progress], None],
    *,
    should_stop: Callable[[], bool] = lambda: False,
    start: Floats | None = None,
) -> Termination | None:
    """Solve the model, and call `on_progress` with each update.

    Return the solver's termination status. Return None if the solver was killed, because the budget ran out
    or because `should_stop()` returned True.
    """
    quadratic = (source if isinstance(source, Program) else FORMULATIONS[source.formulation]).quadratic
    backend = lookup(options.backend, "quadratic" if quadratic else "mip")
    # Loading the solver here too makes a broken one fail at once, and lets the result record its version.
    backend.load(backend.mip)
    settings = Settings.of(options, budget.left())
    termination, stop_at, solving_began = None, math.inf, False

    def until() -> bool:
        nonlocal stop_at
        if not solving_began:
            # The time spent on building the model does not count against --patience.
            budget.improved()
        if not budget.left() or (solving_began and should_stop()):
            stop_at = min(stop_at, monotonic() + _GRACE_SECONDS)
        return budget.interrupted or monotonic() >= stop_at

    with closing(stream(solving.solve, source, backend, settings, start, until=until)) as updates:
        for progress in updates:
            termination, solving_began = progress.termination, True
            if termination not in _NO_OPTIMUM:
                on_progress(progress)
    if termination in _NO_OPTIMUM:
        raise SolverError(_NO_OPTIMUM[termination])
    return termination


def advance(run: Run, spec: ModelSpec) -> None:
    """Solve the model, and pass every incumbent and bound that the solver finds to `run`."""
    FORMULATIONS[spec.formulation].check_size(run.problem, run.options.max_model_size)
    largest_weight = max(0.0, float(run.problem.weights.max()))

    def take(progress: Progress) -> None:
        run.stats.update(progress.stats)
        if progress.point is not None:
            run.offer(rounded(*memberships(run.problem, progress.point)))
        met = -_UNDERSHOOT * largest_weight <= progress.bound - run.objective <= ROUNDING * largest_weight
        run.tighten(run.objective if met else progress.bound)

    termination = search(spec, run.options, run.budget, take, should_stop=lambda: run.proved)
    run.cut_short |= termination is Termination.TIME_LIMIT


def best_blocks(
    spec: ModelSpec, backend: str | None, budget: Budget, **options: Any
) -> tuple[list[Block], float]:
    """Return the best answer found within the budget, and a valid bound.

    The options may be `threads`, `seed` and `gap`.
    """
    run = Run(spec.problem, Options(backend=backend, **options), budget.part())
    advance(run, spec)
    return run.blocks, run.bound


def prepare(backend: str | None) -> None:
    """Start the solver's process in advance, so that a timed solve does not include its start-up."""
    list(stream(solving.prepare, lookup(backend)))
