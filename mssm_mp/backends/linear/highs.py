"""The `LinearProgram` of a master problem, solved by HiGHS."""

import math
import os
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csc_array, csr_array

from mssm_mp.backends.linear.program import LinearProgram, Optimum
from mssm_mp.backends.table import Backend
from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import SolverError

_Status = highspy.HighsModelStatus
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt)
_PRIMAL_SIMPLEX = 4

# HiGHS keeps a pool of threads. A forked child inherits the pool without its threads, and would wait for them
# for ever. So the pool ends before each fork. If this process is such a child, it drops the pool that it got.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=lambda: highspy.Highs.resetGlobalScheduler(True))
highspy.Highs.resetGlobalScheduler(False)


def programs(backend: Backend) -> Callable[[int, int], LinearProgram]:
    return HighsProgram


class HighsProgram:
    def __init__(self, threads: int, seed: int) -> None:
        # HiGHS has one thread pool for the whole process, and a solve fails if it asks for another size. The
        # LP methods used here run on one thread anyway, so `threads` is ignored.
        self._highs = highspy.Highs()
        self._set(output_flag=False, random_seed=seed, mip_rel_gap=1e-9, mip_abs_gap=0.0)
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)

    def add_rows(self, limits: Floats, entries: csr_array) -> None:
        self._highs.addRows(len(limits), np.full(len(limits), -math.inf), limits, *_sparse(entries))

    def add_columns(self, gains: Floats, entries: csc_array) -> None:
        count = len(gains)
        self._highs.addCols(count, gains, np.zeros(count), np.full(count, math.inf), *_sparse(entries))

    def solve(self, budget: Budget, interior: bool = False) -> Optimum | None:
        if not self._highs.getNumCol():
            return Optimum(0.0, np.zeros(0), np.zeros(self._highs.getNumRow()))
        # Presolve leaves zero duals on the rows that it removes.
        self._set(presolve="off", run_crossover="off")
        status = self._run(budget, solver="ipm") if interior else None
        if status not in (_Status.kOptimal, *_STOPPED):
            # The last basis stays primal feasible when columns are added, so the primal simplex continues
            # from it.
            status = self._run(budget, solver="simplex", simplex_strategy=_PRIMAL_SIMPLEX)
        if status not in (_Status.kOptimal, *_STOPPED):
            self._highs.clearSolver()
            status = self._run(budget, simplex_strategy=1)
        if self._stopped(status):
            return None
        solution = self._highs.getSolution()
        duals = np.maximum(solution.row_dual, 0.0)
        return Optimum(self._highs.getObjectiveValue(), np.array(solution.col_value), duals)

    def solve_integer(self, budget: Budget, integers: Indices) -> tuple[Floats | None, float]:
        kinds = np.full(len(integers), highspy.HighsVarType.kInteger.value, dtype=np.uint8)
        self._highs.changeColsIntegrality(len(integers), integers.astype(np.int32), kinds)
        # Presolve is off because it rarely checks the time limit or calls the callback.
        stopped = self._stopped(self._run(budget, solver="choose", presolve="off"))
        info = self._highs.getInfo()
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        point = np.array(self._highs.getSolution().col_value) if found else None
        return point, math.inf if stopped else info.mip_dual_bound

    def _run(self, budget: Budget, **options: object) -> highspy.HighsModelStatus:
        highs = self._highs
        # HiGHS applies its time limit to the total time of all runs.
        self._set(time_limit=highs.getRunTime() + budget.left(), **options)

        # The callback also gives Python a chance to handle Ctrl-C.
        def watch(event: Any) -> None:
            event.interrupt(not budget.left())

        hooks = (highs.cbSimplexInterrupt, highs.cbIpmInterrupt, highs.cbMipInterrupt)
        for hook in hooks:
            hook.subscribe(watch)
        try:
            highs.run()
        finally:
            for hook in hooks:
                hook.clear()
        return highs.getModelStatus()

    def _stopped(self, status: highspy.HighsModelStatus) -> bool:
        if status not in (_Status.kOptimal, *_STOPPED):
            reason = self._highs.modelStatusToString(status)
            raise SolverError(f"HiGHS failed on the master problem: {reason}. Try --backend gurobi.")
        return status in _STOPPED

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


def _sparse(entries: csr_array | csc_array) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    return entries.nnz, entries.indptr[:-1].astype(np.int32), entries.indices.astype(np.int32), entries.data
