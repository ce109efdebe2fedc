"""At most K disjoint submatrices out of a list: (3.9), and (3.17) when tightened."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np
import pyomo.core as pyo

from mssm_mp.core.problem import Problem
from mssm_mp.core.submatrix import Block
from mssm_mp.models.parts import dot, maximise


def formulate(problem: Problem, tighten: bool, candidates: Sequence[Block]) -> pyo.ConcreteModel:
    m = pyo.ConcreteModel("set_packing")
    m.L = pyo.RangeSet(0, len(candidates) - 1)
    m.chosen = pyo.Var(m.L, domain=pyo.Binary)
    weights = np.array([block.weight(problem.weights) for block in candidates])
    for number, block in enumerate(candidates):
        if weights[number] == -np.inf or problem.fault([block]):
            m.chosen[number].setub(0)
            weights[number] = 0.0
    maximise(m, dot(weights, m.chosen.values()))

    holders = _holders(candidates)
    if tighten:
        # Cells that lie in the same candidates need only one constraint. A cell in one candidate needs none.
        groups = {tuple(group): cell for cell, group in holders.items() if len(group) > 1}
        holders = {cell: holders[cell] for cell in groups.values()}
    m.disjoint = pyo.Constraint(
        list(holders), rule=lambda m, i, j: sum(m.chosen[number] for number in holders[i, j]) <= 1
    )
    if side := problem.constraints.exclusive:
        sharing = defaultdict(list)
        for number, block in enumerate(candidates):
            for line in getattr(block, side).tolist():
                sharing[line].append(m.chosen[number])
        m.exclusive = pyo.Constraint(list(sharing), rule=lambda _, line: sum(sharing[line]) <= 1)
    m.count = pyo.Constraint(expr=pyo.quicksum(m.chosen.values()) <= problem.k)
    return m


def _holders(candidates: Sequence[Block]) -> dict[tuple[int, int], list[int]]:
    holders = defaultdict(list)
    for number, block in enumerate(candidates):
        for cell in product(block.rows.tolist(), block.columns.tolist()):
            holders[cell].append(number)
    return holders
