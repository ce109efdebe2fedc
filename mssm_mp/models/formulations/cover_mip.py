"""K submatrices that may overlap, linear: §4.3.4."""

from typing import Any

import pyomo.core as pyo

from mssm_mp.core.arrays import Floats
from mssm_mp.core.problem import Problem
from mssm_mp.models.parts import break_symmetry, cells, dot, finite, frame, maximise


def formulate(problem: Problem, tighten: bool) -> pyo.ConcreteModel:
    w, penalty = finite(problem), problem.overlap_penalty
    m = frame("cover_mip", problem, numbered=True)
    domain = pyo.UnitInterval if tighten else pyo.Binary
    m.cell = pyo.Var(m.K, m.I, m.J, domain=domain)
    m.covered = pyo.Var(m.I, m.J, domain=domain)
    # Each submatrix that holds a cell pays the penalty. One penalty is added back for each covered cell, so
    # only overlap costs anything.
    weight = dot(w + penalty, m.covered.values())
    maximise(m, weight - penalty * pyo.quicksum(m.cell.values()) if penalty else weight)

    if tighten:
        _link_by_sign(m, w, penalty)
        break_symmetry(m, problem)
    else:
        m.needs_one = pyo.Constraint(m.I, m.J, rule=_needs_one)
        m.counts = pyo.Constraint(m.K, m.I, m.J, rule=_counts)
        m.crossing = pyo.Constraint(m.K, m.I, m.J, rule=_crossing)
        m.needs_both = pyo.Constraint(
            m.K, m.I, m.J, rule=lambda m, k, i, j: 2 * m.cell[k, i, j] <= m.row[k, i] + m.column[k, j]
        )
    return m


def _link_by_sign(m: pyo.ConcreteModel, w: Floats, penalty: float) -> None:
    """Link the variables with only those constraints that can be binding, given the sign of each cell."""
    positive = cells(w > 0)
    m.needs_one = pyo.Constraint(cells(w + penalty > 0), rule=_needs_one)
    m.counts = pyo.Constraint(m.K, cells(w + penalty < 0), rule=_counts)
    m.crossing = pyo.Constraint(m.K, m.I * m.J if penalty else cells(w < 0), rule=_crossing)
    m.needs_row = pyo.Constraint(m.K, positive, rule=lambda m, k, i, j: m.cell[k, i, j] <= m.row[k, i])
    m.needs_column = pyo.Constraint(m.K, positive, rule=lambda m, k, i, j: m.cell[k, i, j] <= m.column[k, j])


def _needs_one(m: pyo.ConcreteModel, i: int, j: int) -> Any:
    return m.covered[i, j] <= sum(m.cell[k, i, j] for k in m.K)


def _counts(m: pyo.ConcreteModel, k: int, i: int, j: int) -> Any:
    return m.covered[i, j] >= m.cell[k, i, j]


def _crossing(m: pyo.ConcreteModel, k: int, i: int, j: int) -> Any:
    return m.cell[k, i, j] + 1 >= m.row[k, i] + m.column[k, j]
