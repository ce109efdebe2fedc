"""Column generation at one node: solve the master, price, add what was found, and go round again."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from mssm_mp.colgen.duals import Duals
from mssm_mp.colgen.iteration import Iteration
from mssm_mp.colgen.master import Master, Solution
from mssm_mp.colgen.packing import first_disjoint
from mssm_mp.colgen.pricer import Pricer, Round
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.settings import Settings
from mssm_mp.colgen.space import Space
from mssm_mp.colgen.stabilisation import stabilised
from mssm_mp.core.budget import Budget
from mssm_mp.core.parts import Part
from mssm_mp.core.run import Run, log
from mssm_mp.core.submatrix import Block

# A first-order master is solved until its error is this share of what pricing says is still to gain.
_MASTER_ERROR = 0.1
# It is given up on after this many iterations that bring no column and leave it short of its precision.
_MOST_IDLE = 8
# One call of the oracle may take this share of the time, and more only after it has found nothing.
_PRICING_SHARE = 1 / 30
# Bounds that convergence does not need may take this share of the time so far.
_BOUNDING_SHARE = 0.15
# Below the root a node's bound only orders the search, so it may be this many times rougher.
_HASTE_IN_THE_TREE = 3


class StopRequestedError(Exception):
    """The callback asked for the run to end."""


@dataclass(frozen=True)
class Style:
    """What sets the thesis's loop apart from the one inside branch-and-price."""

    columns: Callable[[int], int]
    """How many columns are asked for at each iteration."""
    finishes_pricing: bool = False
    tailing: float = 0.0
    """Stop once the LP is known to within this share of its distance from the best answer."""
    polish: Callable[[list[Block]], None] | None = None
    """Sees each rounded solution."""


@dataclass
class Outcome:
    bound: float
    solution: Solution | None = None
    converged: bool = False
    centre: Round | None = None
    """The round with the lowest estimate."""


class Generation:
    def __init__(self, run: Run, space: Space, settings: Settings, style: Style) -> None:
        self.run, self.space, self.settings, self._style = run, space, settings, style
        self._pricer = Pricer(run, style.finishes_pricing)
        self._pricing_seconds = _PRICING_SHARE * run.budget.left()
        self._bounding_seconds = 0.0
        self.node = 0
        self.bounds_settle = True
        """The last bound that was asked for came within its time."""
        # With every positive cell at its own price, no submatrix is worth anything.
        self.root = Round(
            Duals(np.maximum(space.weights, 0.0), 0.0), [], space.positive_sum, space.positive_sum
        )
        """The prices behind the best bound that needs no branching and no cuts."""
        run.stats.update(iterations=0, master=settings.master, pricing=settings.oracle.name)

    @property
    def enough(self) -> float:
        """A node whose bound is no higher can be closed."""
        return self.run.objective * (1 + max(0.9 * self.run.options.gap, 1e-12))

    def offer(self, blocks: list[Block]) -> None:
        self.run.offer(map(self.space.turned, blocks))

    def price_at_zero(self, oracle: Part, budget: Budget, wants_bound: bool = True) -> list[Block]:
        """Asks for K submatrices of the matrix itself, and offers those that fit together."""
        duals, rules = Duals(np.zeros(self.space.weights.shape), 0.0), Rules(self.space)
        pricer = self._pricer if wants_bound else Pricer(self.run, finishes=False)
        priced = pricer.price(
            oracle, rules, duals, cutoff=0.0, count=self.space.k, wants_bound=wants_bound, budget=budget
        )
        self.offer(first_disjoint(priced.blocks, self.space.k))
        self._keep_bound(rules, priced)
        return priced.blocks

    def converge(
        self, master: Master, budget: Budget, bound: float = math.inf, hurry: Budget | None = None
    ) -> Outcome:
        """`bound` is known for the node. Once `hurry` runs out, it goes on only while bounds come easily."""
        outcome, idle = Outcome(bound), 0
        to_gain = (min(bound, self.run.bound) - self.run.objective) / 4
        while budget.left() and (self.bounds_settle or not hurry or hurry.left()):
            error = max(_MASTER_ERROR * to_gain, self._precision(outcome.solution))
            solution = master.solve(budget, error, self.enough - self._precision(None))
            if solution is None:
                break
            outcome.solution = solution
            self._round(master, solution)
            groups = master.groups() if self.settings.callback else None

            duals = solution.duals
            if outcome.centre:
                duals = stabilised(self.settings.stabiliser, self.space, duals, outcome.centre.duals)
            wants_bound = self._bounding_seconds <= _BOUNDING_SHARE * self.run.budget.elapsed()
            priced = self.price(master.rules, duals, outcome, budget, wants_bound)
            added = master.add(priced.blocks)
            if not added and (duals is not solution.duals or not priced.settled):
                priced, added = self._insist(master, solution.duals, outcome, budget)
            self._report(master, solution, priced, added, groups)

            to_gain = max(priced.estimate - solution.value, 0.0) + solution.error
            idle = 0 if added else idle + 1
            if self._has_converged(outcome.bound, solution, idle if budget.left() else 0):
                outcome.converged = True
                break
        return outcome

    def price(
        self,
        rules: Rules,
        duals: Duals,
        outcome: Outcome,
        budget: Budget,
        wants_bound: bool,
        share: float = 0,
    ) -> Round:
        """Takes the usual time for one call, or `share` of what is left if that is more."""
        # Just above θ, so that the LP's tolerance cannot bring the same column back for ever. Where
        # the master is worth less than the answer, a column must make up the difference to matter.
        value = outcome.solution.value if outcome.solution else 0.0
        margin = max(self._precision(outcome.solution), self.run.objective - value) / self.space.k
        allowed = budget.part(at_most=max(self._pricing_seconds, share and share * budget.left()))
        count = self._style.columns(self.run.stats["iterations"] + 1)
        priced = self._pricer.price(
            self.settings.oracle,
            rules,
            duals,
            cutoff=duals.count + margin,
            count=count,
            wants_bound=wants_bound,
            budget=allowed,
        )
        if wants_bound:
            self._bounding_seconds += allowed.elapsed()
            self.bounds_settle = priced.settled or not allowed.expired
        if outcome.centre is None or priced.estimate < outcome.centre.estimate:
            outcome.centre = priced
        outcome.bound = min(outcome.bound, priced.bound)
        self._keep_bound(rules, priced)
        return priced

    def _insist(
        self, master: Master, duals: Duals, outcome: Outcome, budget: Budget
    ) -> tuple[Round, list[Block]]:
        """Nothing was found: price the master's own duals, for a bound, with more time if that is short."""
        share = 0.1
        while True:
            priced = self.price(master.rules, duals, outcome, budget, wants_bound=True, share=share)
            added = master.add(priced.blocks)
            if added or self.bounds_settle or not budget.left():
                return priced, added
            share = 1.0

    def _has_converged(self, bound: float, solution: Solution, idle: int) -> bool:
        """`idle` counts the iterations in a row that brought no column."""
        if bound <= self.enough or self.run.proved or idle == _MOST_IDLE:
            return True
        precision = self._precision(solution)
        if self._style.tailing and bound - solution.value + solution.error <= 2 * precision:
            return True
        return idle > 0 and solution.error <= precision

    def _precision(self, solution: Solution | None) -> float:
        """How closely the LP's value needs to be known."""
        above = solution.value - solution.error - self.enough if solution else 0.0
        return max(
            self._style.tailing * (_HASTE_IN_THE_TREE if self.node else 1) * above,
            max(0.1 * self.run.options.gap, 1e-9) * (self.run.objective or self.space.unit),
        )

    def _round(self, master: Master, solution: Solution) -> None:
        blocks = master.rounded(solution)
        self.offer(blocks)
        if self._style.polish:
            self._style.polish([self.space.turned(block) for block in blocks if not block.empty])

    def _keep_bound(self, rules: Rules, priced: Round) -> None:
        if self.node == 0:
            self.run.tighten(priced.bound)
        if not rules.special and priced.bound < self.root.bound:
            self.root = priced

    def _report(
        self, master: Master, solution: Solution, priced: Round, added: list[Block], groups: np.ndarray | None
    ) -> None:
        run, space = self.run, self.space
        run.stats["iterations"] += 1
        run.stats["columns"] = len(master)
        if not master.rules.special:
            run.stats["master_value"] = solution.value
        cells = space.turned_cells(priced.duals.cells).view()
        cells.flags.writeable = False
        iteration = Iteration(
            run.stats["iterations"],
            self.node,
            run.budget.elapsed(),
            solution.value,
            replace(priced.duals, cells=cells),
            None if groups is None else space.turned_cells(groups),
            [space.turned(block) for block in added],
            len(master),
            run.objective,
            run.bound,
        )
        log.info("%s", iteration)
        if self.settings.callback and self.settings.callback(iteration):
            raise StopRequestedError
