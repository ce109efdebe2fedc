"""The restricted masters as Pyomo models, for a user to read, change or solve. No run solves these."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from mssm_mp.colgen.masters.groups import OverlapGroups
from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import ColumnSet, columns_of
from mssm_mp.core.submatrix import Block

if TYPE_CHECKING:
    import pyomo.core as pyo


def submatrix_model(node: Node, blocks: Sequence[Block]) -> "pyo.ConcreteModel":
    """Return the LP with a variable x for each of these submatrices."""
    # Pyomo is slow to load, and most runs never ask for a model.
    import pyomo.environ as pyo

    oriented = node.oriented
    model = pyo.ConcreteModel("restricted master")
    model.submatrices = [oriented.reorient(block) for block in blocks]
    model.x = pyo.Var(range(len(blocks)), within=pyo.NonNegativeReals)
    model.objective = pyo.Objective(
        expr=pyo.quicksum(block.weight(oriented.weights) * model.x[s] for s, block in enumerate(blocks)),
        sense=pyo.maximize,
    )
    covered = [Block(block.rows, np.array(node.with_cuts(columns_of(block)))) for block in blocks]
    model.overlap = pyo.ConstraintList()
    # Submatrices share an exclusive line just where these blocks share a cell.
    if oriented.constraints.exclusive == "rows":
        covered = [Block.of(block.rows, [0]) for block in blocks]
    elif oriented.constraints.exclusive == "columns":
        covered = [Block.of([0], block.columns) for block in blocks]
    for members in _groups(node, covered, len(oriented.weights)):
        model.overlap.add(pyo.quicksum(model.x[s] for s in members) <= 1)
    _add_counts(model, node, [columns_of(block) for block in blocks], model.x)
    return model


def column_set_model(node: Node, sets: Sequence[ColumnSet]) -> "pyo.ConcreteModel":
    """Return the LP with a variable y for each of these sets, and a variable z for each row under it."""
    import pyomo.environ as pyo

    oriented, limits = node.oriented, node.oriented.limits
    sums = [oriented.row_sums(columns) for columns in sets]
    rows = [oriented.useful_rows(own).tolist() for own in sums]
    pairs = [(s, i) for s, own in enumerate(rows) for i in own]

    model = pyo.ConcreteModel("restricted master")
    model.sets = list(sets)
    model.y = pyo.Var(range(len(sets)), within=pyo.NonNegativeReals)
    model.pairs = pyo.Set(initialize=pairs, dimen=2)
    model.z = pyo.Var(model.pairs, within=pyo.NonNegativeReals)
    model.objective = pyo.Objective(
        expr=pyo.quicksum(float(sums[s][i]) * model.z[s, i] for s, i in pairs), sense=pyo.maximize
    )
    model.link = pyo.Constraint(model.pairs, rule=lambda model, s, i: model.z[s, i] <= model.y[s])

    # The cells of one row that lie in the same sets need only one constraint.
    model.overlap = pyo.ConstraintList()
    covered = [[0] if oriented.constraints.exclusive else node.with_cuts(columns) for columns in sets]
    for members in _groups(node, [Block.of([0], columns) for columns in covered], height=1):
        in_row = defaultdict(list)
        for s in members:
            for i in rows[s]:
                in_row[i].append(model.z[s, i])
        for shares in in_row.values():
            model.overlap.add(pyo.quicksum(shares) <= 1)

    model.size = pyo.ConstraintList()
    for s, own in enumerate(rows if oriented.rows_limited else ()):
        taken = pyo.quicksum(model.z[s, i] for i in own)
        if limits.max_rows < len(own):
            model.size.add(taken <= limits.max_rows * model.y[s])
        if limits.min_rows > 1:
            model.size.add(taken >= limits.min_rows * model.y[s])
    if oriented.constraints.bind_rows:
        model.given = pyo.ConstraintList()
        for s, own in enumerate(rows):
            terms, sides = oriented.row_inequalities(sets[s], np.array(own, dtype=np.int64))
            for factors, side in zip(terms.toarray().tolist(), sides.tolist(), strict=True):
                taken = pyo.quicksum(a * model.z[s, i] for a, i in zip(factors, own, strict=True) if a)
                model.given.add(taken - side * model.y[s] <= 0)
    _add_counts(model, node, sets, model.y)
    return model


def _groups(node: Node, blocks: Sequence[Block], height: int) -> list[list[int]]:
    """Return, for each overlap group, the positions of the blocks that cover it."""
    groups = OverlapGroups((height, node.oriented.weights.shape[1] + len(node.cliques)))
    for block in blocks:
        groups.refine(block)
    members = defaultdict(list)
    for position, block in enumerate(blocks):
        for group in np.unique(groups.labels[block.cells]).tolist():
            members[group].append(position)
    return list(members.values())


def _add_counts(model: Any, node: Node, sets: Sequence[ColumnSet], levels: Mapping[int, Any]) -> None:
    """Allow K submatrices in all. Branching has set some of them aside for the node's fixed sets."""
    import pyomo.environ as pyo

    # This slack also keeps a master with no columns from being an empty model, which solvers refuse.
    model.unused = pyo.Var(within=pyo.NonNegativeReals)
    free = [levels[s] for s, columns in enumerate(sets) if columns not in node.fixed]
    fixed = sorted(set(node.fixed))
    # Unless a fixed set is also excluded, the free submatrices may have its columns too.
    model.extra = pyo.Var(range(len(fixed)), within=pyo.NonNegativeReals)
    model.fixed_count = pyo.ConstraintList()
    for number, columns in enumerate(fixed):
        model.extra[number].setub(0 if columns in node.excluded else None)
        own = pyo.quicksum(levels[s] for s, other in enumerate(sets) if other == columns)
        model.fixed_count.add(own - model.extra[number] <= node.fixed.count(columns))
    model.count = pyo.Constraint(expr=pyo.quicksum([*free, *model.extra.values(), model.unused]) == node.free)
