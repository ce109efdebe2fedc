"""One submatrix, with a variable for each cell: (2.15) to (2.21)."""

import pyomo.core as pyo

from mssm_mp.core.problem import Problem
from mssm_mp.models.parts import cells, dot, finite, frame, maximise


def formulate(problem: Problem, tighten: bool) -> pyo.ConcreteModel:
    w = finite(problem)
    m = frame("boolean", problem, numbered=False)
    m.cell = pyo.Var(m.I, m.J, domain=pyo.UnitInterval if tighten else pyo.Binary)
    maximise(m, dot(w, m.cell.values()))

    # The objective pushes the variable of a positive cell up, and that of a negative cell down. So the
    # tightened form bounds each variable from one side only.
    capped, forced = (cells(w > 0), cells(w < 0)) if tighten else (m.I * m.J, m.I * m.J)
    m.needs_row = pyo.Constraint(capped, rule=lambda m, i, j: m.cell[i, j] <= m.row[i])
    m.needs_column = pyo.Constraint(capped, rule=lambda m, i, j: m.cell[i, j] <= m.column[j])
    m.crossing = pyo.Constraint(forced, rule=lambda m, i, j: m.cell[i, j] >= m.row[i] + m.column[j] - 1)
    return m
