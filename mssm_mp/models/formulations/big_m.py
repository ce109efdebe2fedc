"""One submatrix, with a variable for what each row contributes: (2.24) to (2.36)."""

import pyomo.core as pyo

from mssm_mp.core.problem import Problem
from mssm_mp.models.parts import dot, finite, frame, maximise, row_ranges


def formulate(problem: Problem, tighten: bool) -> pyo.ConcreteModel:
    w = finite(problem)
    up, down = row_ranges(w, problem.limits) if tighten else row_ranges(w)
    m = frame("big_m", problem, numbered=False)
    # A contribution may be negative, because a size limit or a user's constraint can force a bad row in.
    m.contribution = pyo.Var(m.I, bounds=lambda _, i: (-down[i], up[i]))
    maximise(m, pyo.quicksum(m.contribution.values()))

    columns = list(m.column.values())
    row_sum = [dot(row, columns) for row in w]
    if not tighten:
        m.row_sum = pyo.Var(m.I, bounds=lambda _, i: (-down[i], up[i]))
        m.summing = pyo.Constraint(m.I, rule=lambda m, i: m.row_sum[i] == row_sum[i])
        row_sum = list(m.row_sum.values())
    m.if_out = pyo.Constraint(m.I, rule=lambda m, i: m.contribution[i] <= up[i] * m.row[i])
    m.if_in = pyo.Constraint(
        m.I, rule=lambda m, i: m.contribution[i] <= row_sum[i] + down[i] * (1 - m.row[i])
    )
    if tighten:
        # A row contributes at most the sum of its positive cells in the chosen columns.
        gains = w.clip(min=0)
        m.at_most = pyo.Constraint(m.I, rule=lambda m, i: m.contribution[i] <= dot(gains[i], columns))
    return m
