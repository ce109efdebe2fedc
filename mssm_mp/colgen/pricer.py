"""Pricing: asks the oracle for columns, applies the node's decisions, and works out the Lagrangian bound."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from mssm_mp import engine
from mssm_mp.colgen.lagrangian import lagrangian_bound, price_explicit_sets
from mssm_mp.colgen.node import Node
from mssm_mp.colgen.oriented import OrientedProblem, columns_of
from mssm_mp.colgen.settings import Settings
from mssm_mp.colgen.state import NodeState, PricingResult
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.contracts.duals import Duals
from mssm_mp.core.contracts.oracle import PricingRequest
from mssm_mp.core.parts import Part
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.pricing.checked import CheckedAnswer, ask


@dataclass(frozen=True)
class PricingLimits:
    budget: Budget
    min_reduced_cost: float
    """Only a column whose reduced cost is higher is of use."""
    count: int
    """How many columns are wanted."""
    wants_bound: bool


@dataclass(frozen=True)
class _Subproblem:
    """Find submatrices of `weights` above `cutoff`, on sets of columns that the node does not list."""

    node: Node
    weights: Floats
    cutoff: float
    limits: PricingLimits

    def answer(self, blocks: list[Block], bound: float) -> CheckedAnswer:
        """Keep those of the blocks, which come heaviest first, that belong to this subproblem."""
        kept = [block for block in blocks if columns_of(block) not in self.node.explicit]
        return CheckedAnswer(kept, max([self.cutoff, *(b.weight(self.weights) for b in kept[:1])]), bound)


class Pricer:
    def __init__(self, run: Run, oriented: OrientedProblem, settings: Settings) -> None:
        self._run, self._oriented, self._settings = run, oriented, settings
        self._calls: Counter[str] = Counter()
        self.bounding_seconds = 0.0
        """The time that the calls which asked for a bound have taken."""
        self.last_bound_timed_out = False
        # Where every positive cell is priced at its own weight, no submatrix is worth anything.
        total = oriented.positive_sum
        self.best_at_root = PricingResult(Duals(np.maximum(oriented.weights, 0.0), 0.0), [], total, total)
        """The prices behind the best bound that needs no branching and no cuts."""

    def price(self, state: NodeState, duals: Duals, limits: PricingLimits) -> PricingResult:
        """Find columns of positive reduced cost, and record the Lagrangian bound in `state`."""
        priced = self._price(self._settings.oracle, state, duals, limits, self._settings.exact_fallback)
        if limits.wants_bound:
            self.bounding_seconds += limits.budget.elapsed()
            self.last_bound_timed_out = limits.budget.expired and not priced.solved
        return priced

    def start(self, budget: Budget) -> list[Block]:
        """Ask the start for the first columns."""
        return self._price_at_zero(self._settings.start, budget, wants_bound=False, exact_fallback=False)

    def heaviest(self, budget: Budget) -> list[Block]:
        """Ask the oracle for the heaviest submatrices. K times its bound is a first bound on the optimum."""
        return self._price_at_zero(self._settings.oracle, budget, True, self._settings.exact_fallback)

    def _price_at_zero(
        self, oracle: Part, budget: Budget, wants_bound: bool, exact_fallback: bool
    ) -> list[Block]:
        duals = Duals(np.zeros(self._oriented.weights.shape), 0.0)
        limits = PricingLimits(budget, 0.0, self._oriented.k, wants_bound)
        return self._price(oracle, NodeState(Node(self._oriented)), duals, limits, exact_fallback).columns

    def _price(
        self, oracle: Part, state: NodeState, duals: Duals, limits: PricingLimits, exact_fallback: bool
    ) -> PricingResult:
        node, cutoff = state.node, duals.count + limits.min_reduced_cost
        others = CheckedAnswer([], cutoff, cutoff)
        if node.free:
            subproblem = _Subproblem(node, self._oriented.weights - duals.cells, cutoff, limits)
            others = self._ask(oracle, subproblem)
            unsolved = others.bound > others.best * (1 + 1e-9) and (limits.wants_bound or not others.blocks)
            if exact_fallback and unsolved and limits.budget.left():
                others = self._solve_exactly(subproblem, others)

        explicit = price_explicit_sets(node, duals)
        columns = [block for own, (value, block) in explicit.items() if own in node.fixed or value > cutoff]
        values = {own: value for own, (value, _) in explicit.items()}
        priced = PricingResult(
            duals,
            others.blocks + columns,
            bound=lagrangian_bound(node, duals, values, others.bound),
            estimate=lagrangian_bound(node, duals, values, others.best),
        )
        state.record(priced)
        if state.number == 0:
            self._run.tighten(priced.bound)
        if not node.explicit and priced.bound < self.best_at_root.bound:
            self.best_at_root = priced
        return priced

    def _ask(self, oracle: Part, subproblem: _Subproblem) -> CheckedAnswer:
        run, oriented, node, limits = self._run, self._oriented, subproblem.node, subproblem.limits
        self._calls[oracle.role] += 1
        # With no prices, what the oracle finds for a disjoint problem is an answer as it stands.
        finds_answers = not subproblem.cutoff and oriented.caps is None
        request = PricingRequest(
            np.ascontiguousarray(oriented.reorient_cells(subproblem.weights)),
            subproblem.cutoff,
            max_columns=limits.count + len(node.fixed),
            time_limit=limits.budget.left(),
            limits=run.problem.limits,
            # The oracle's bound would include the explicit sets, and so be too weak to use.
            wants_bound=limits.wants_bound and not node.explicit,
            threads=run.options.workers,
            seed=(run.options.seed + self._calls[oracle.role]) % 2**31,
            backend=run.options.backend,
            _budget=limits.budget,
            _report=(lambda value, _: run.record_progress(value)) if finds_answers else None,
        )
        answer = ask(oracle, request)
        return subproblem.answer([oriented.reorient(block) for block in answer.blocks], answer.bound)

    def _solve_exactly(self, subproblem: _Subproblem, known: CheckedAnswer) -> CheckedAnswer:
        """List the best few sets of columns. They outnumber the explicit sets, so they bound all others."""
        explicit, limits = subproblem.node.explicit, subproblem.limits
        search = engine.Search.of(
            self._run, budget=limits.budget, limits=self._oriented.limits, gap=0.0, start=known.blocks
        )
        found = engine.single(
            "exact",
            subproblem.weights,
            search,
            cutoff=subproblem.cutoff,
            keep=limits.count + len(explicit),
            ranked=bool(explicit),
        )
        listed = subproblem.answer(found.blocks, math.inf)
        bound = min(known.bound, max(found.bound, listed.best))
        return CheckedAnswer(listed.blocks[: limits.count], listed.best, bound)
