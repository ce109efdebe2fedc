"""The `LinearProgram` of a master problem, solved by SCIP's LP solver, which keeps its basis."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from time import monotonic

import numpy as np
import pyscipopt
from scipy.sparse import csc_array, csr_array

from mssm_mp.backends.linear.program import LinearProgram, Optimum
from mssm_mp.backends.linear.resolved import ResolvedProgram
from mssm_mp.backends.table import Backend
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget

_Parameter = pyscipopt.SCIP_LPPARAM
_WALL_CLOCK = 2
# The LP solver has no callback. It runs this long at a time, so that Python can handle Ctrl-C in between.
_SLICE_SECONDS = 0.5


def programs(backend: Backend) -> Callable[[int, int], LinearProgram]:
    return partial(ScipProgram, backend)


class ScipProgram(ResolvedProgram):
    """The integer master, and an LP on which the LP solver fails, go to SCIP as a whole."""

    def __init__(self, backend: Backend, threads: int, seed: int) -> None:
        super().__init__(backend, threads, seed)
        self._lp = pyscipopt.LP(sense="maximize")
        # Presolve leaves zero duals on the rows that it removes.
        self._lp.setIntParam(_Parameter.PRESOLVING, 0)
        self._lp.setIntParam(_Parameter.TIMING, _WALL_CLOCK)
        self._lp.setIntParam(_Parameter.RANDOMSEED, seed)
        self._lp.setRealParam(_Parameter.FEASTOL, 1e-8)
        self._lp.setRealParam(_Parameter.DUALFEASTOL, 1e-8)

    def add_rows(self, limits: Floats, entries: csr_array) -> None:
        super().add_rows(limits, entries)
        if len(limits):
            self._lp.addRows(_lines(entries), [-self._lp.infinity()] * len(limits), limits.tolist())

    def add_columns(self, gains: Floats, entries: csc_array) -> None:
        super().add_columns(gains, entries)
        self._lp.addCols(_lines(entries), gains.tolist())

    def solve(self, budget: Budget, interior: bool = False) -> Optimum | None:
        lp = self._lp
        while lp.ncols():
            seconds, started = min(budget.left(), _SLICE_SECONDS), monotonic()
            if not seconds:
                return None
            lp.setRealParam(_Parameter.LPTILIM, seconds)
            # The last basis stays primal feasible when columns are added.
            value = lp.solve(dual=False)
            if lp.isOptimal():
                return Optimum(value, np.array(lp.getPrimal()), np.maximum(lp.getDual(), 0.0))
            if monotonic() - started < seconds / 2 or not lp.getNIterations():
                break
        return super().solve(budget)


def _lines(entries: csr_array | csc_array) -> list[list[tuple[int, float]]]:
    pairs = list(zip(entries.indices.tolist(), entries.data.tolist(), strict=True))
    return [pairs[start:end] for start, end in pairwise(entries.indptr.tolist())]
