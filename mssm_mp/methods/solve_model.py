"""Solves a model that a builder made and a user may have changed."""

import sys
import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

import numpy as np

from mssm_mp.backends import suffixes
from mssm_mp.backends.flatten import active_objective, flatten
from mssm_mp.backends.job import Termination
from mssm_mp.backends.search import search
from mssm_mp.backends.table import lookup
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.backend import BackendChoice
from mssm_mp.core.errors import InputError, MssmWarning, SolverError, unknown
from mssm_mp.core.files import PathLike
from mssm_mp.core.options import Options
from mssm_mp.core.options.keywords import SolveModelKeywords
from mssm_mp.core.options.signature import lists_keywords
from mssm_mp.core.result import Result, TracePoint
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.methods.model_run import ModelRun, gap_between
from mssm_mp.methods.task import Task
from mssm_mp.methods.warm_start import as_result, blocks_of
from mssm_mp.models.parts import finite
from mssm_mp.models.start import values_for
from mssm_mp.models.statement import Statement, rounded, statement_of

if TYPE_CHECKING:
    import pyomo.core as pyo

_SEARCHING = ("backend", *SolveModelKeywords.__annotations__)
# A small model is read whatever the time limit, so that its warm start is not lost.
_READING_SECONDS = 0.5
# The model's value of an answer is its weight if they differ by at most this share of its cells' sizes.
_AGREEMENT = 1e-12
# The value of a relaxation may be this far from the solver's bound without a warning, as a share.
_RELAXATION_GAP = 1e-5

_OWN_OBJECTIVE = "The objective and the bound are the model's own, not the weight of the submatrices."
_LISTED_ONLY = "The bound and the status speak of the listed submatrices only."
_IMPRECISE = "The solver's tolerances are too coarse for a proof, given the sizes of this model's numbers."
_UNREAD = "The solve ended before the model was read, so the empty answer may break a constraint added to it."


@dataclass(frozen=True, eq=False)
class Relaxation:
    """The optimum of a model whose integer variables may be fractional."""

    value: float
    rows: Floats = field(repr=False)
    """The fractional values of `model.row`, indexed as it is: by [i], or by [k, i]."""
    columns: Floats = field(repr=False)
    seconds: float
    stats: dict[str, Any] = field(repr=False)


@overload
def solve_model(
    model: "pyo.ConcreteModel",
    backend: BackendChoice | None = None,
    *,
    relax: Literal[False] = False,
    warm_start: Result | PathLike | None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Result: ...


@overload
def solve_model(
    model: "pyo.ConcreteModel",
    backend: BackendChoice | None = None,
    *,
    relax: Literal[True],
    warm_start: None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Relaxation: ...


@overload
def solve_model(
    model: "pyo.ConcreteModel",
    backend: BackendChoice | None = None,
    *,
    relax: bool,
    warm_start: Result | PathLike | None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Result | Relaxation: ...


@lists_keywords
def solve_model(
    model: "pyo.ConcreteModel",
    backend: BackendChoice | None = None,
    *,
    relax: bool = False,
    warm_start: Result | PathLike | None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Result | Relaxation:
    """Solve a model from `mssm_mp.models`, leave the values in its variables, and return a `Result`.

    Args:
        model: A model that a builder made. You may have changed it.
        backend: The solver to use, as for `solve`.
        relax: Let the integer variables be fractional, and return the `Relaxation` instead. If the model has
            a Pyomo `Suffix` named `dual` or `rc`, it is filled with the duals or the reduced costs.
        warm_start: Any result for a matrix of the same shape, or its path, for the solver to start from.
    """
    statement = statement_of(model)
    for name in keywords:
        if name not in _SEARCHING:
            raise unknown("option of solve_model", name, [*_SEARCHING, "relax", "warm_start"])
    if relax and warm_start is not None:
        raise InputError("A relaxation takes no warm start. Leave out one of the two.")
    given: dict[str, Any] = {**keywords, "backend": backend}
    options = replace(statement.options, **given)
    problem = statement.problem
    start = None if warm_start is None else blocks_of(as_result(warm_start), problem)[: problem.k]
    budget = Budget(options.seconds, options.patience)
    with budget.catching_ctrl_c():
        solve = _Solve(model, statement, options, budget)
        try:
            solve.search(relax, start)
        except KeyboardInterrupt:
            budget.interrupt()
        return solve.relaxation() if relax else solve.result()


class _Solve:
    def __init__(self, model: Any, statement: Statement, options: Options, budget: Budget) -> None:
        self._model, self._statement, self._options, self._budget = model, statement, options, budget
        objective = active_objective(model)
        self._sign = -int(objective.sense)
        self._weighs = self._sign > 0 and objective.expr is model.component("weight")
        self._warnings = list(statement.weights.warnings)
        self._run: ModelRun | None = None
        self._termination: Termination | None = None
        self._variables: list[Any] = []

    def search(self, relax: bool, blocks: list[Block] | None) -> None:
        try:
            program, self._variables = flatten(self._model, self._check_time)
        except TimeoutError:
            return
        program = program.relaxed() if relax else program.with_whole_bounds()
        for position in np.flatnonzero(program.lower > program.upper):
            raise SolverError(f"The model is infeasible: no value fits {self._variables[position].name}.")
        if relax and not program.quadratic:
            lookup(self._options.backend, "linear")
        wanted = suffixes.imported(self._model)
        if relax and wanted and program.quadratic:
            raise InputError(f"A quadratic model has no duals here. Remove its suffix {min(wanted)}.")
        for suffix in wanted.values():
            suffix.clear()
        run = self._run = ModelRun(program, self._sign, self._options, self._budget)
        run.stats["build_seconds"] = self._budget.elapsed()
        run.attempt(np.clip(0.0, program.lower, program.upper))
        start = None
        if blocks is not None:
            start = np.full(len(program.gains), np.nan)
            start[: len(self._variables)] = values_for(self._model, blocks, self._variables)
            run.attempt(start)
            if program.rules_out(start):
                start = None
                self._warnings.append("The warm start breaks a constraint of the model, and was not used.")
                warnings.warn(self._warnings[-1], MssmWarning, stacklevel=3)
        self._termination = search(
            program,
            self._options,
            self._budget,
            run.take,
            should_stop=lambda: run.proved and not relax,
            start=start,
            wants_duals=relax and bool(wanted),
            feasible=run.point is not None,
        )

    def relaxation(self) -> Relaxation:
        run = self._run
        solved = self._termination is Termination.OPTIMAL
        if run is None or run.point is None or not solved or "rejected_answers" in run.stats:
            raise SolverError(f"The relaxation was not solved. {self._why_it_ended()}.")
        run.settle()
        if gap_between(run.value, run.bound) > max(_RELAXATION_GAP, self._options.gap):
            message = f"{_IMPRECISE} The relaxation's optimum may be as far as {self._sign * run.bound:.6g}."
            warnings.warn(message, MssmWarning, stacklevel=3)
        if suffixes.imported(self._model):
            if run.duals is None:
                raise SolverError("The solver returned no duals. Try --backend highs.")
            suffixes.fill(self._model, run.program, self._variables, run.duals)
        rows, columns = self._statement.memberships(self._load(run))
        if self._statement.problem.kind == "single":
            rows, columns = rows[0], columns[0]
        return Relaxation(self._sign * run.value + 0.0, rows, columns, self._budget.elapsed(), run.stats)

    def result(self) -> Result:
        statement, run = self._statement, self._run
        task = Task(
            statement.matrix, statement.weighting, statement.weights, self._options, statement.problem
        )
        blank = task.result(Run(statement.problem, replace(self._options, progress=None), self._budget))
        if run is None and self._weighs:
            # The user may have changed what the model counts, so not even the positive cells bound it.
            last = TracePoint(blank.seconds, 0.0, sys.float_info.max)
            unproved: dict[str, Any] = {"status": self._unproved_status(), "bound": last.bound, "gap": 1.0}
            return replace(blank, **unproved, trace=[last], warnings=[*self._warnings, _UNREAD])
        if run is None or run.point is None:
            raise SolverError(
                f"The solve ended before it found an answer. {self._why_it_ended()}, or give a warm start."
            )
        self._complete(run, run.point)
        blocks = rounded(*statement.memberships(self._load(run)))
        weighs = self._weighs and self._reweigh(run, blocks)
        run.settle()
        trace, gap = run.trace(), gap_between(run.value, run.bound)
        notes = [_OWN_OBJECTIVE] * (not weighs) + [_LISTED_ONLY] * (statement.candidates is not None)
        notes += [_IMPRECISE] * (gap > self._options.gap and self._termination is Termination.OPTIMAL)
        return replace(
            blank,
            status="optimal" if gap <= self._options.gap else self._unproved_status(),
            objective=trace[-1].objective,
            bound=trace[-1].bound,
            gap=gap,
            seconds=trace[-1].seconds,
            submatrices=task.submatrices(blocks),
            trace=trace,
            stats=run.stats | {"objective": "weight" if weighs else "model"},
            warnings=self._warnings + notes,
        )

    def _complete(self, run: ModelRun, point: Floats) -> None:
        """Try the exact values of the builder's variables. A solver may leave a contribution too low."""
        exact = values_for(self._model, rounded(*self._statement.memberships(point)), self._variables)
        completed = point.copy()
        completed[: len(exact)] = np.where(np.isnan(exact), point[: len(exact)], exact)
        run.attempt(completed)

    def _reweigh(self, run: ModelRun, blocks: list[Block]) -> bool:
        """Return whether the model's value is the weight of the answer. If so, take our sum of that weight.

        A user can change what the builder's objective counts, by editing it or by removing a constraint.
        """
        problem = self._statement.problem
        if problem.fault(blocks):
            return False
        weight, sizes = problem.value(blocks), np.abs(finite(problem))
        if abs(weight - run.value) > _AGREEMENT * sum(block.weight(sizes) for block in blocks):
            return False
        run.value = weight
        return True

    def _why_it_ended(self) -> str:
        """Return advice for a solve that ended with no answer."""
        if self._budget.interrupted:
            return "Let it run without Ctrl-C"
        if self._termination is Termination.OPTIMAL:
            return f"{_IMPRECISE} Make its largest coefficients smaller"
        if self._termination is Termination.OTHER_LIMIT:
            return "It met node_limit, or a limit in the solver's options. Raise that limit"
        if self._budget.expired or self._options.patience is None:
            return "Raise the time limit"
        return "Raise the patience"

    def _unproved_status(self) -> str:
        if self._budget.interrupted:
            return "interrupted"
        return (
            "time_limit"
            if self._budget.expired or self._termination is Termination.TIME_LIMIT
            else "finished"
        )

    def _load(self, run: ModelRun) -> Floats:
        assert run.point is not None
        for variable, value in zip(self._variables, (run.point + 0.0).tolist(), strict=False):
            if not variable.fixed:
                variable.set_value(value, skip_validation=True)
        return run.point

    def _check_time(self) -> None:
        budget = self._budget
        if budget.interrupted or (budget.expired and budget.elapsed() > _READING_SECONDS):
            raise TimeoutError
