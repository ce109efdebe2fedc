"""The `LinearProgram` of a master problem, solved by Gurobi."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import gurobipy
import numpy as np
from gurobipy import GRB
from scipy.sparse import csc_array, csr_array

from mssm_mp.backends.gurobi_licence import quiet_environment, translated_errors
from mssm_mp.backends.linear.program import LinearProgram, Optimum
from mssm_mp.backends.table import Backend
from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import SolverError

_STOPPED = (GRB.TIME_LIMIT, GRB.INTERRUPTED)
_PRIMAL_SIMPLEX, _BARRIER = 0, 2


def programs(backend: Backend) -> Callable[[int, int], LinearProgram]:
    """All the programs share one environment. Gurobi frees it once nothing refers to it."""
    return partial(GurobiProgram, quiet_environment() if backend.given is None else backend.given)


class GurobiProgram:
    def __init__(self, environment: gurobipy.Env, threads: int, seed: int) -> None:
        self._environment = environment
        with translated_errors():
            self._model = gurobipy.Model(env=environment)
        self._model.ModelSense = GRB.MAXIMIZE
        self._set(Threads=threads, Seed=seed % 2_000_000_000, MIPGap=1e-9, MIPGapAbs=0.0)
        self._rows: list[gurobipy.Constr] = []
        self._variables: list[gurobipy.Var] = []

    def add_rows(self, limits: Floats, entries: csr_array) -> None:
        for limit, (values, variables) in zip(limits, _lines(entries, self._variables), strict=True):
            self._rows.append(
                self._model.addLConstr(gurobipy.LinExpr(values, variables), GRB.LESS_EQUAL, limit)
            )

    def add_columns(self, gains: Floats, entries: csc_array) -> None:
        for gain, (values, rows) in zip(gains, _lines(entries, self._rows), strict=True):
            self._variables.append(self._model.addVar(obj=gain, column=gurobipy.Column(values, rows)))

    def solve(self, budget: Budget, interior: bool = False) -> Optimum | None:
        # Presolve leaves zero duals on the rows that it removes.
        self._set(Presolve=0, Crossover=0)
        if not interior or self._run(budget, Method=_BARRIER) not in (GRB.OPTIMAL, *_STOPPED):
            self._run(budget, Method=_PRIMAL_SIMPLEX)
        if self._stopped():
            return None
        duals = np.maximum(self._model.getAttr("Pi", self._rows), 0.0)
        return Optimum(self._model.ObjVal, self._point(), duals)

    def solve_integer(self, budget: Budget, integers: Indices) -> tuple[Floats | None, float]:
        for position in integers:
            self._variables[position].VType = GRB.INTEGER
        self._run(budget)
        bound = math.inf if self._stopped() else self._model.ObjBound
        return self._point() if self._model.SolCount else None, bound

    def _run(self, budget: Budget, **parameters: float) -> int:
        self._set(TimeLimit=min(budget.left(), GRB.INFINITY), **parameters)
        # The callback also gives Python a chance to handle Ctrl-C.
        with translated_errors():
            self._model.optimize(lambda model, _: None if budget.left() else model.terminate())
        if self._model.Status == GRB.INTERRUPTED and budget.left():
            raise KeyboardInterrupt  # Gurobi caught the signal itself.
        return self._model.Status

    def _stopped(self) -> bool:
        status = self._model.Status
        if status not in (GRB.OPTIMAL, *_STOPPED):
            raise SolverError(
                f"Gurobi failed on the master problem with status {status}. Try --backend highs."
            )
        return status in _STOPPED

    def _point(self) -> Floats:
        return np.array(self._model.getAttr("X", self._variables))

    def _set(self, **parameters: float) -> None:
        for name, value in parameters.items():
            self._model.setParam(name, value)


def _lines(entries: csr_array | csc_array, items: list) -> list[tuple[list[float], list]]:
    """Return the coefficients of each sparse row or column, with the solver's objects that they multiply."""
    values, chosen = entries.data.tolist(), [items[position] for position in entries.indices]
    return [(values[start:end], chosen[start:end]) for start, end in pairwise(entries.indptr)]
