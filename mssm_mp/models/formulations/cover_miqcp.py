"""K submatrices that may overlap, with products of rows and columns: §4.3.4."""

from typing import Any

import pyomo.core as pyo

from mssm_mp.core.problem import Problem
from mssm_mp.models.parts import break_symmetry, cells, dot, finite, frame, maximise


def formulate(problem: Problem, tighten: bool) -> pyo.ConcreteModel:
    w = finite(problem)
    m = frame("cover_miqcp", problem, numbered=True)
    m.covered = pyo.Var(m.I, m.J, domain=pyo.UnitInterval if tighten else pyo.Binary)
    maximise(m, dot(w, m.covered.values()))

    def layers(i: int, j: int) -> Any:
        return sum(m.row[k, i] * m.column[k, j] for k in m.K)

    capped = cells(w > 0) if tighten else m.I * m.J
    m.needs_one = pyo.Constraint(capped, rule=lambda m, i, j: m.covered[i, j] <= layers(i, j))
    if tighten:
        m.counts = pyo.Constraint(
            m.K, cells(w < 0), rule=lambda m, k, i, j: m.covered[i, j] >= m.row[k, i] * m.column[k, j]
        )
        break_symmetry(m, problem)
    else:
        m.counts = pyo.Constraint(m.I, m.J, rule=lambda m, i, j: problem.k * m.covered[i, j] >= layers(i, j))
    return m
