"""K disjoint submatrices: (3.18) to (3.20)."""

import numpy as np
import pyomo.core as pyo

from mssm_mp.core.arrays import Floats
from mssm_mp.core.problem import Problem
from mssm_mp.models.parts import break_symmetry, cells, dot, finite, frame, maximise, row_ranges, sides


def formulate(problem: Problem, tighten: bool) -> pyo.ConcreteModel:
    m = frame("disjoint_mip", problem, numbered=True)
    m.cell = pyo.Var(m.K, m.I, m.J, domain=pyo.UnitInterval if tighten else pyo.Binary)
    m.crossing = pyo.Constraint(
        m.K, m.I, m.J, rule=lambda m, k, i, j: m.row[k, i] + m.column[k, j] <= 1 + m.cell[k, i, j]
    )
    m.disjoint = pyo.Constraint(m.I, m.J, rule=lambda m, i, j: sum(m.cell[k, i, j] for k in m.K) <= 1)
    if tighten:
        _weigh_cells(m, finite(problem))
        break_symmetry(m, problem)
    else:
        _weigh_rows(m, finite(problem))
    return m


def _weigh_rows(m: pyo.ConcreteModel, w: Floats) -> None:
    up, down = row_ranges(w)
    m.contribution = pyo.Var(m.K, m.I, bounds=lambda _, k, i: (-down[i], up[i]))
    maximise(m, pyo.quicksum(m.contribution.values()))

    row_sum = [[dot(row, columns) for row in w] for _, columns in sides(m)]
    m.if_in = pyo.Constraint(
        m.K, m.I, rule=lambda m, k, i: m.contribution[k, i] <= row_sum[k][i] + down[i] * (1 - m.row[k, i])
    )
    m.if_out = pyo.Constraint(m.K, m.I, rule=lambda m, k, i: m.contribution[k, i] <= up[i] * m.row[k, i])
    m.needs_both = pyo.Constraint(
        m.K, m.I, m.J, rule=lambda m, k, i, j: 2 * m.cell[k, i, j] <= m.row[k, i] + m.column[k, j]
    )


def _weigh_cells(m: pyo.ConcreteModel, w: Floats) -> None:
    """Put the weights on the cell variables, so that even the LP relaxation counts no cell twice."""
    maximise(m, dot(np.tile(w.ravel(), len(m.K)), m.cell.values()))

    positive = cells(w > 0)
    m.needs_row = pyo.Constraint(m.K, positive, rule=lambda m, k, i, j: m.cell[k, i, j] <= m.row[k, i])
    m.needs_column = pyo.Constraint(m.K, positive, rule=lambda m, k, i, j: m.cell[k, i, j] <= m.column[k, j])
