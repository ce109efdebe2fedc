"""Branch-and-price: best bound first, on whether a submatrix has exactly a given set of columns."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import chain, combinations

from mssm_mp.colgen.column_set_master import ColumnSetMaster
from mssm_mp.colgen.cuts import violated_cliques
from mssm_mp.colgen.loop import Generation, Outcome
from mssm_mp.colgen.master import Master, Solution
from mssm_mp.colgen.packing import pack
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.space import ColumnSet

# Past this many open nodes, new ones start from the root's columns, so that memory stays bounded.
_MOST_WARM_NODES = 1000
# Cuts slow the master, so they wait until branching has little to gain: every level is this close to whole.
_WHOLE = 0.05
# A cut must promise this share of the node's gap.
_WORTH_A_CUT = 0.1
_CUT_ROUNDS = 2


@dataclass(order=True)
class _Node:
    priority: tuple[float, int]
    rules: Rules = field(compare=False)
    make_master: Callable[[Rules], Master] = field(compare=False)

    @property
    def bound(self) -> float:
        return -self.priority[0]


class Tree:
    def __init__(self, generation: Generation, root_master: Master) -> None:
        self._root_master, self._root_heir = root_master, root_master.heir()
        self._generation, self._run = generation, generation.run
        self._open: list[_Node] = []
        self._made = 0
        self._left_behind = 0.0
        """The highest bound of the nodes that were closed."""

    def search(self, root: Outcome) -> None:
        """From a root that has converged."""
        run, generation = self._run, self._generation
        run.stats["branched"] = True
        self._settle(self._root_master, root)
        while self._open and run.budget.left():
            run.tighten(max(run.objective, self._left_behind, self._open[0].bound))
            if run.proved:
                return
            node = heapq.heappop(self._open)
            generation.node += 1
            run.stats["nodes"] = generation.node + 1
            if node.rules.slots == 0:
                self._solve_leaf(node.rules, node.bound)
            else:
                master = node.make_master(node.rules)
                self._settle(master, generation.converge(master, run.budget, node.bound))
        run.tighten(max(run.objective, self._left_behind, *(node.bound for node in self._open[:1])))

    def _settle(self, master: Master, outcome: Outcome) -> None:
        """Cuts the node, and then closes it or branches."""
        generation = self._generation
        for _ in range(_CUT_ROUNDS):
            gap = outcome.bound - generation.enough
            if gap <= 0 or not outcome.converged or not outcome.solution:
                break
            if any(abs(level - round(level)) > _WHOLE for level in outcome.solution.levels.values()):
                break
            cliques = violated_cliques(master.rules, outcome.solution, _WORTH_A_CUT * gap)
            if not cliques:
                break
            self._run.stats["cuts"] = self._run.stats.get("cuts", 0) + len(cliques)
            master = master.heir()(replace(master.rules, cliques=(*master.rules.cliques, *cliques)))
            outcome = generation.converge(master, self._run.budget, outcome.bound)

        if outcome.bound <= generation.enough or not outcome.converged or not outcome.solution:
            self._left_behind = max(self._left_behind, outcome.bound)
        elif (columns := _branching_set(master.rules, outcome.solution)) is None:
            self._solve_leaf(master.rules, outcome.bound)
        else:
            heir = master.heir() if len(self._open) < _MOST_WARM_NODES else self._root_heir
            for rules in master.rules.branches(columns):
                self._made += 1
                heapq.heappush(self._open, _Node((-outcome.bound, self._made), rules, heir))

    def _solve_leaf(self, rules: Rules, bound: float) -> None:
        """Every submatrix's columns are decided. That does not make the rows whole, so solve for them."""
        generation = self._generation
        blocks, value, exact = pack(rules.space, rules.reserved)
        generation.offer(blocks)
        if not exact:
            master = ColumnSetMaster(replace(rules, cliques=()), generation.settings.solver)
            blocks, value = master.solve_whole(self._run.budget)
            generation.offer(blocks)
        self._left_behind = max(self._left_behind, min(bound, value))


def _branching_set(rules: Rules, solution: Solution) -> ColumnSet | None:
    """The set whose level is most in doubt, by its weight. None where every set is decided."""

    def doubt(columns: ColumnSet) -> float:
        extra = solution.levels[columns] - rules.reserved.count(columns)
        weight = (
            float(solution.shares[columns] @ rules.space.row_sums(columns).clip(min=0))
            / solution.levels[columns]
        )
        # The branch that closes the set moves the LP most where its level is high, so lean that way.
        fraction = min(extra, 1.0)
        return weight * min(fraction, 1.3 - fraction)

    in_use = [columns for columns in solution.levels if columns not in rules.closed]
    if in_use:
        return max(in_use, key=doubt)
    # Places are open and the LP wants none, yet whole rows might. Any set will do to keep the tree finite.
    width, limits = rules.space.weights.shape[1], rules.space.limits
    sizes = range(limits.min_columns, min(limits.max_columns, width) + 1)
    every = chain.from_iterable(combinations(range(width), size) for size in sizes)
    return next((columns for columns in every if columns not in rules.closed), None)
