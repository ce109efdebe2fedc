"""One round of pricing: asks the oracle, enforces the node's rules, and works out the Lagrangian bound."""

import math
from dataclasses import dataclass

import numpy as np

from mssm_mp import engine
from mssm_mp.colgen.duals import Duals, lagrangian_bound, price_sets
from mssm_mp.colgen.rules import Rules
from mssm_mp.colgen.space import columns_of
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.parts import Part
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.pricing.checked import Priced, ask
from mssm_mp.pricing.protocol import PricingRequest


@dataclass(frozen=True)
class Round:
    duals: Duals
    blocks: list[Block]
    bound: float
    """Proved, for the node. Infinite where the oracle gave none."""
    estimate: float
    """What the bound would be if nothing were heavier than what was found."""

    @property
    def settled(self) -> bool:
        """The pricing problem was solved to the end."""
        return self.bound <= self.estimate * (1 + 1e-8)


class Pricer:
    def __init__(self, run: Run, finishes: bool) -> None:
        """With `finishes`, the engine's exact search takes over where the oracle leaves the question open."""
        self._run, self._finishes = run, finishes
        self._calls = 0

    def price(
        self,
        oracle: Part,
        rules: Rules,
        duals: Duals,
        *,
        cutoff: float,
        count: int,
        wants_bound: bool,
        budget: Budget,
    ) -> Round:
        special = price_sets(rules, duals)
        plain = Priced([], cutoff, cutoff)
        if rules.slots:
            reduced = rules.space.weights - duals.cells
            # An oracle would only bound the special sets too, which is no use.
            plain = self._ask(
                oracle, rules, reduced, cutoff, count, wants_bound and not rules.special, budget
            )
            open_question = plain.bound > plain.best * (1 + 1e-9) and (wants_bound or not plain.blocks)
            if self._finishes and open_question and budget.left():
                plain = self._rank(rules, reduced, plain, cutoff, count, budget)
        blocks = [block for own, (value, block) in special.items() if own in rules.reserved or value > cutoff]
        values = {columns: value for columns, (value, _) in special.items()}
        bound, estimate = (
            lagrangian_bound(rules, duals, values, others) for others in (plain.bound, plain.best)
        )
        return Round(duals, plain.blocks + blocks, bound, estimate)

    def _ask(
        self,
        oracle: Part,
        rules: Rules,
        reduced: Floats,
        cutoff: float,
        count: int,
        wants_bound: bool,
        budget: Budget,
    ) -> Priced:
        space, options = rules.space, self._run.options
        self._calls += 1
        shown = np.ascontiguousarray(space.turned_cells(reduced))
        request = PricingRequest(
            shown,
            cutoff,
            max_columns=count + len(rules.reserved),
            time_limit=budget.left(),
            limits=self._run.problem.limits,
            wants_bound=wants_bound,
            threads=options.workers,
            seed=(options.seed + self._calls) % 2**31,
            backend=options.backend,
            _budget=budget,
            # With no prices, what the oracle finds for a disjoint problem is an answer as it stands.
            _report=None if cutoff or space.caps is not None else lambda value, _: self._run.note(value),
        )
        priced = ask(oracle, request)
        return self._plain(
            rules, reduced, [space.turned(block) for block in priced.blocks], cutoff, priced.bound
        )

    def _rank(
        self, rules: Rules, reduced: Floats, known: Priced, cutoff: float, count: int, budget: Budget
    ) -> Priced:
        """The best few sets of columns. They outnumber the special ones, so the last bounds the rest."""
        search = engine.Search.of(
            self._run, budget=budget, limits=rules.space.limits, gap=0.0, start=known.blocks
        )
        keep = count + len(rules.special)
        found = engine.single("exact", reduced, search, cutoff=cutoff, keep=keep, ranked=bool(rules.special))
        ranked = self._plain(rules, reduced, found.blocks, cutoff, math.inf)
        return Priced(ranked.blocks[:count], ranked.best, min(known.bound, max(found.bound, ranked.best)))

    @staticmethod
    def _plain(rules: Rules, reduced: Floats, blocks: list[Block], cutoff: float, bound: float) -> Priced:
        plain = [block for block in blocks if columns_of(block) not in rules.special]
        return Priced(plain, max([cutoff, *(block.weight(reduced) for block in plain[:1])]), bound)
