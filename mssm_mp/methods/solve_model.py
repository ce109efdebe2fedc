"""Solves a model that a builder made and a user may have changed."""

import math
import warnings
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, Unpack, overload

import numpy as np

from mssm_mp.backends.flatten import active_objective, flatten
from mssm_mp.backends.job import Termination
from mssm_mp.backends.search import ROUNDING, search
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import InputError, MssmWarning, SolverError, unknown
from mssm_mp.core.options import Options
from mssm_mp.core.options.keywords import SolveModelKeywords
from mssm_mp.core.options.signature import lists_keywords
from mssm_mp.core.result import Result
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.methods.model_run import ModelRun, gap_between
from mssm_mp.methods.task import Task
from mssm_mp.models.parts import finite
from mssm_mp.models.start import values_for
from mssm_mp.models.statement import Statement, rounded, statement_of

if TYPE_CHECKING:
    import pyomo.core as pyo

_SEARCHING = ("backend", *SolveModelKeywords.__annotations__)
# A small model is read whatever the time limit, so that its warm start is not lost.
_READING_SECONDS = 0.5
# The solver's value of an answer and our own may differ by this share of the cells' sizes.
_AGREEMENT = 1e-6

_OWN_OBJECTIVE = "The objective and the bound are the model's own, not the weight of the submatrices."
_LISTED_ONLY = "The bound and the status speak of the listed submatrices only."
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
    backend: str | None = None,
    *,
    relax: Literal[False] = False,
    warm_start: Result | None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Result: ...


@overload
def solve_model(
    model: "pyo.ConcreteModel",
    backend: str | None = None,
    *,
    relax: Literal[True],
    warm_start: None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Relaxation: ...


@overload
def solve_model(
    model: "pyo.ConcreteModel",
    backend: str | None = None,
    *,
    relax: bool,
    warm_start: Result | None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Result | Relaxation: ...


@lists_keywords
def solve_model(
    model: "pyo.ConcreteModel",
    backend: str | None = None,
    *,
    relax: bool = False,
    warm_start: Result | None = None,
    **keywords: Unpack[SolveModelKeywords],
) -> Result | Relaxation:
    """Solve a model from `mssm_mp.models`, leave the values in its variables, and return a `Result`.

    Args:
        model: A model that a builder made. You may have changed it.
        backend: The solver to use, as for `solve`.
        relax: Let the integer variables be fractional, and return the `Relaxation` instead.
        warm_start: Any result for a matrix of the same shape, for the solver to start from.
    """
    statement = statement_of(model)
    for name in keywords:
        if name not in _SEARCHING:
            raise unknown("option of solve_model", name, [*_SEARCHING, "relax", "warm_start"])
    if relax and warm_start is not None:
        raise InputError("A relaxation takes no warm start. Leave out one of the two.")
    given: dict[str, Any] = {**keywords, "backend": backend}
    options = replace(statement.options, **given)
    start = None if warm_start is None else _blocks(warm_start, statement)
    budget = Budget(options.time_limit, options.patience)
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
        program = program.relaxed() if relax else program
        run = self._run = ModelRun(program, self._sign, self._options, self._budget)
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
        )

    def relaxation(self) -> Relaxation:
        if self._run is None or self._termination is not Termination.OPTIMAL:
            raise SolverError("The relaxation was stopped before it was solved. Raise the time limit.")
        rows, columns = self._statement.memberships(self._load(self._run))
        if self._statement.problem.kind == "single":
            rows, columns = rows[0], columns[0]
        return Relaxation(
            self._sign * self._run.value + 0.0, rows, columns, self._budget.elapsed(), self._run.stats
        )

    def result(self) -> Result:
        statement, run = self._statement, self._run
        task = Task(
            statement.matrix, statement.weighting, statement.weights, self._options, statement.problem
        )
        blank = task.result(Run(statement.problem, replace(self._options, progress=None), self._budget))
        if run is None and self._weighs:
            return replace(blank, warnings=[*self._warnings, _UNREAD])
        if run is None or run.point is None:
            raise SolverError(
                "The solve ended before it found an answer. Raise the time limit, or give a warm start."
            )
        blocks = rounded(*statement.memberships(self._load(run)))
        weighs = self._reweigh(run, blocks)
        trace, gap = run.trace(), gap_between(run.value, run.bound)
        notes = [_OWN_OBJECTIVE] * (not weighs) + [_LISTED_ONLY] * (statement.candidates is not None)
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

    def _reweigh(self, run: ModelRun, blocks: list[Block]) -> bool:
        """Put the answer's true weight in place of the solver's, if the model still measures that weight."""
        problem = self._statement.problem
        weight = math.nan if problem.fault(blocks) else problem.value(blocks)
        slack = _AGREEMENT * float(np.abs(finite(problem)).sum())
        # Removing one of the builder's constraints can change what its objective counts.
        weighs = self._weighs and run.value - slack <= weight <= run.bound + slack
        if weighs:
            run.value, run.bound = weight, min(run.bound, problem.positive_sum)
        heaviest = float(problem.weights.max() if weighs else np.abs(run.program.gains).max())
        if run.bound - run.value <= ROUNDING * max(heaviest, abs(run.value)):
            run.bound = run.value
        return weighs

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


def _blocks(result: Result, statement: Statement) -> list[Block]:
    """Return the K heaviest submatrices of a warm start."""
    if not isinstance(result, Result):
        raise InputError(
            f"warm_start takes a Result, not {type(result).__name__}. See mssm_mp.load for a file."
        )
    if result.shape != statement.problem.shape:
        raise InputError(
            "The warm start is for a matrix of {} × {}, and the model for one of {} × {}.".format(
                *result.shape, *statement.problem.shape
            )
        )
    return [Block.of(one.rows, one.columns) for one in result.submatrices[: statement.problem.k]]
