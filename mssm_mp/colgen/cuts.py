"""Clique cuts. Of sets that overlap two by two, only one can hold a row, even with no column in common."""

from itertools import islice

import networkx as nx
import numpy as np

from mssm_mp.colgen.master import Solution
from mssm_mp.colgen.packing import conflict_graph
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.space import ColumnSet

_MOST_CLIQUES_TRIED = 300
_MOST_CUTS = 3


def violated_cliques(rules: Rules, solution: Solution, worth: float) -> list[frozenset[ColumnSet]]:
    """The few that the solution breaks most, where what it gains by that may be `worth` or more."""
    sets = list(solution.shares)
    sums = np.array([rules.space.row_sums(columns) for columns in sets]).clip(min=0)
    found = []
    for nodes in islice(nx.find_cliques(conflict_graph(sets)), _MOST_CLIQUES_TRIED):
        clique = frozenset(sets[node] for node in nodes)
        # A column that they all hold has a row of its own already.
        if clique in rules.cliques or frozenset.intersection(*map(frozenset, clique)):
            continue
        excess = np.maximum(sum(solution.shares[sets[node]] for node in nodes) - 1.001, 0.0)
        found.append((float(excess @ sums[nodes].max(axis=0)), clique))
    found.sort(key=lambda pair: -pair[0])
    return [clique for gain, clique in found[:_MOST_CUTS] if gain > worth]
