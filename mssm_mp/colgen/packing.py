"""Turns sets of columns into disjoint submatrices, with the conflict graph of the sets that overlap."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, islice
from typing import NamedTuple

import networkx as nx
import numpy as np

from mssm_mp.colgen.oriented import ColumnSet, OrientedProblem
from mssm_mp.core.budget import Budget
from mssm_mp.core.submatrix import Block

# The most ways to pack a row that are tried, among sets that overlap each other.
_MOST_WAYS = 200


class Packing(NamedTuple):
    blocks: list[Block]
    value: float
    exact: bool
    """Whether it is proved that no answer on these sets is better."""


def conflict_graph(sets: Sequence[ColumnSet]) -> nx.Graph:
    """A node for each position in `sets`, and an edge where two share a column."""
    graph = nx.empty_graph(len(sets))
    members = [frozenset(columns) for columns in sets]
    graph.add_edges_from((a, b) for a, b in combinations(graph, 2) if not members[a].isdisjoint(members[b]))
    return graph


def pack(oriented: OrientedProblem, sets: Sequence[ColumnSet]) -> Packing:
    """Give each row its heaviest choice of sets that do not overlap: an independent set of the graph."""
    sums = np.array([oriented.row_sums(columns) for columns in sets]).reshape(
        len(sets), len(oriented.weights)
    )
    taken = sums > 0
    exact = not oriented.rows_limited
    graph = conflict_graph(sets)
    for component in map(sorted, nx.connected_components(graph)):
        ways = list(islice(nx.find_cliques(nx.complement(graph.subgraph(component))), _MOST_WAYS))
        exact &= len(ways) < _MOST_WAYS
        choices = np.array([[node in way for node in component] for way in ways])
        taken[component] &= choices[(choices @ np.maximum(sums[component], 0.0)).argmax(axis=0)].T

    blocks, value = [], 0.0
    for columns, own, allowed in zip(sets, sums, taken, strict=True):
        rows = oriented.best_rows(np.where(allowed, own, -np.inf))
        blocks.append(Block(rows, np.array(columns, dtype=np.int64)))
        value += float(own[rows].sum())
    return Packing(blocks, value, exact)


def pack_constrained(
    oriented: OrientedProblem, sets: Sequence[ColumnSet], budget: Budget
) -> tuple[list[Block], float]:
    """Return the best answer on these sets where constraints bind the rows, and a bound on any other."""
    chooser, positions = oriented.row_chooser, [np.array(columns, dtype=np.int64) for columns in sets]
    sums = np.array([oriented.row_sums(columns) for columns in sets])
    if oriented.constraints.exclusive == "rows" or len(sets) > oriented.k or conflict_graph(sets).size():
        return chooser.jointly(sums, positions, budget, most=oriented.k)
    choices = [chooser.best(own, columns, budget) for own, columns in zip(sums, positions, strict=True)]
    blocks = [Block(choice.rows, columns) for choice, columns in zip(choices, positions, strict=True)]
    return blocks, sum((choice.bound for choice in choices), 0.0)


def pack_greedily(oriented: OrientedProblem, sets: Sequence[ColumnSet]) -> list[Block]:
    """Give each set in turn good rows that the constraints allow and that are still free, up to K sets."""
    blocks: list[Block] = []
    for columns in sets:
        sums, positions = oriented.row_sums(columns), np.array(columns, dtype=np.int64)
        for block in blocks:
            if oriented.constraints.exclusive == "rows" or np.isin(positions, block.columns).any():
                sums[block.rows] = -np.inf
        if len(rows := oriented.row_chooser.quick(sums, positions).rows):
            blocks.append(Block(rows, positions))
        if len(blocks) == oriented.k:
            break
    return blocks


def most_used(levels: Mapping[ColumnSet, float], count: int) -> list[ColumnSet]:
    return sorted(levels, key=lambda columns: -levels[columns])[:count]


def best_selection(oriented: OrientedProblem, sets: Sequence[ColumnSet], budget: Budget) -> list[Block]:
    """Starts from the first K sets, and swaps one for another for as long as that helps."""
    chosen = list(sets[: oriented.k])
    best, improved = pack(oriented, chosen), True
    while improved:
        improved = False
        for place, columns in ((place, columns) for columns in sets for place in range(len(chosen))):
            if not budget.left():
                return best.blocks
            trial = [*chosen[:place], columns, *chosen[place + 1 :]]
            if (packing := pack(oriented, trial)).value > best.value:
                chosen, best, improved = trial, packing, True
    return best.blocks


def first_disjoint(blocks: Iterable[Block], oriented: OrientedProblem) -> list[Block]:
    """Up to K blocks, each taken unless it shares a cell, or an exclusive line, with one that came before."""
    exclusive = oriented.constraints.exclusive
    sides = [exclusive] if exclusive else ["columns", "rows"]
    taken: list[Block] = []
    for block in blocks:
        if len(taken) == oriented.k:
            break
        if not any(
            all(np.isin(getattr(block, side), getattr(other, side)).any() for side in sides)
            for other in taken
        ):
            taken.append(block)
    return taken
