"""Bounds a cover by the unions of its sets of columns, in rounds of tuning and proving."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from mssm_mp import engine
from mssm_mp.colgen.certificate.file import save_unions
from mssm_mp.colgen.unions.bound import MOST_SUBMATRICES, Proof, Unions
from mssm_mp.colgen.unions.descent import Descent
from mssm_mp.colgen.unions.guides import Guide
from mssm_mp.core.budget import Budget
from mssm_mp.core.result import raised
from mssm_mp.core.run import Run
from mssm_mp.engine.unions import MOST_IN_ALL_SETS, all_sets
from mssm_mp.methods.local_search import MOST_CELLS_TO_PRICE

# With less time than this for each of K times the cells, the multipliers would hardly leave their start.
_LEAST_SECONDS = 4e-6
# With no time limit, the bound is due before the run is first judged to have stalled.
_USUAL_SECONDS = 6.0
# Unless it persists, it ends when a round closes less than this share of the gap, or the gap is this small.
_LEAST_GAIN, _SMALL_GAP = 0.1, 0.01
# The first round takes at most this many steps and this share of the time. Later ones take more steps.
_FIRST_STEPS, _FIRST_SHARE, _GROWTH = 150, 0.15, 3
# The size of the first step of each later round, as a share of the full size.
_LATER_SIZE = 0.5
# The share of a round that goes to tuning, where the proofs may not end.
_TUNING_SHARE = 0.2
# Weighing all sets may take this share of the time. A trial on this many columns tells how long it takes.
_LISTING_SHARE, _TRIAL_COLUMNS = 0.12, 15
# At first, the relaxation has no say in the multipliers up to the one width, and all of it from the other.
_NARROW, _WIDE = 28, 70
# Where it has more say than this, no proof is likely to end, and the weaker bounds would waste time.
_CUTS_AT_ONCE = 0.3
_FEWEST_CELLS_FOR_THREADS = 10_000


def suits_unions(run: Run) -> bool:
    problem, seconds = run.problem, min(run.budget.left(), usual_seconds(run))
    fits = all(np.less_equal((problem.limits.min_rows, problem.limits.min_columns), problem.shape))
    small = problem.k <= MOST_SUBMATRICES and problem.weights.size <= MOST_CELLS_TO_PRICE
    return (
        problem.may_overlap and small and fits and seconds > _LEAST_SECONDS * problem.k * problem.weights.size
    )


def usual_seconds(run: Run) -> float:
    return _USUAL_SECONDS if run.options.time_limit is None else math.inf


def bound_by_unions(run: Run, budget: Budget, persist: bool) -> bool:
    """Tighten the run's bound, and save the certificate if it is the best. Tell whether the bound fell.

    It ends early once a round gains little. With `persist`, it goes on as long as its bound is the best.
    """
    if run.proved or not budget.left():
        return False
    rival, rounds = run.unrounded_bound, _Rounds(run, budget)
    best = None
    try:
        while rounds.have_time() and not run.proved:
            before, proof = best.bound if best else math.inf, rounds.next()
            if not best or proof.bound < before:
                best = proof
                run.stats["union_bound"] = proof.bound
                run.tighten(proof.bound)
            # The next round is unlikely to gain more than this one did.
            gain = before - best.bound
            pays = gain > _LEAST_GAIN * (best.bound - run.objective) and run.gap > _SMALL_GAP
            if best.bound - gain > rival or not (persist or pays):
                break
    finally:
        path = run.options.certificate
        if best and path is not None and best.bound < run.stats.get("certified_bound", -math.inf):
            run.stats["certified_bound"] = best.bound
            with run.writes.attempt(path):
                save_unions(path, best)
    return run.unrounded_bound < rival


class _Rounds:
    def __init__(self, run: Run, budget: Budget) -> None:
        self._unions, self._budget, self._count = Unions.of(run.problem), budget, 0
        self._search = engine.Search.of(run, budget=budget)
        width, height = self._unions.columns.shape
        self._listing = math.inf if self._unions.limits.bind_rows(height) else self._listing_seconds()
        self._merged = self._listing <= _LISTING_SHARE * budget.left() and self._listing < math.inf
        self._descent = Descent(self._unions, self._merged)
        relaxed = 0.0 if self._merged else float(np.interp(width, (_NARROW, _WIDE), (0, 1)))
        alone = replace(self._search, threads=1)
        self._guides = [Guide(term, alone, relaxed) for term in self._descent.terms()]
        self._proof_seconds = [0.0] * len(self._guides)
        self._round_seconds = self._tuning_seconds = 0.0

    def have_time(self) -> bool:
        """A round that is much shorter than the last one would not reach its bound again."""
        return self._budget.left() > 0.3 * self._round_seconds

    def next(self) -> Proof:
        budget = self._budget.part(1.0 if self._count else _FIRST_SHARE)
        # Short proofs leave more time for tuning.
        needed = 2 * sum(self._proof_seconds) if self._count else math.inf
        share = float(np.clip(1 - needed / max(budget.left(), 1e-9), _TUNING_SHARE, 0.95))
        self._tune(budget.part(share))
        self._count += 1
        proof = self._prove(budget)
        self._round_seconds = budget.elapsed()
        return proof

    def _listing_seconds(self) -> float:
        columns, k = self._unions.columns, self._unions.k
        if len(columns) > MOST_IN_ALL_SETS:
            return math.inf
        trial, clock = columns[:_TRIAL_COLUMNS], Budget()
        all_sets(np.tile(trial, k).T, k, engine.Search(self._budget))
        return clock.elapsed() * 2 ** (len(columns) - len(trial)) / self._search.threads

    def _tune(self, budget: Budget) -> None:
        steps, first = _FIRST_STEPS * _GROWTH**self._count, _LATER_SIZE if self._count else 1.0
        if self._count and budget.left() < 3 * _GROWTH * self._tuning_seconds:
            # No longer round could follow, so this one takes all the time.
            steps = sys.maxsize
        threads = self._search.threads if self._unions.columns.size >= _FEWEST_CELLS_FOR_THREADS else 1
        with ExitStack() as stack:
            stack.enter_context(threadpool_limits(1, "blas"))
            mapper = stack.enter_context(ThreadPoolExecutor(threads)).map if threads > 1 else map
            self._descent.run(self._guides, steps, first, budget, mapper)
        self._tuning_seconds = budget.elapsed()

    def _prove(self, budget: Budget) -> Proof:
        multipliers = self._descent.multipliers
        terms, slack = self._unions.terms(multipliers), self._unions.rounding(multipliers)
        singles = [0.0] * len(terms)
        # The quickest go first, so that the others get the time that they leave. Weighing all sets proves
        # nothing until it ends, so it is not cut short.
        order = sorted(range(len(terms)), key=lambda at: (len(terms[at].cells) == 1, self._proof_seconds[at]))
        # A term that is large or counts often gets more time, but each needs enough for a first bound.
        needs = np.sqrt([term.count * term.cells[0].size for term in terms])
        for done, at in enumerate(order):
            term, guide = terms[at], self._guides[at]
            share = float(needs[at] / needs[order[done:]].sum())
            own = budget.part(share) if len(term.cells) == 1 else self._budget.part()
            found = term.solve(replace(self._search, budget=own), by_cuts=guide.relaxed > _CUTS_AT_ONCE)
            # With this much room, `verify` confirms the bound however its sums are rounded.
            singles[at] = raised(max(min(found.bound, term.simple_bound), 0.0), 1e-9) + slack
            self._proof_seconds[at] = own.elapsed() if found.complete else math.inf
            guide.pool.add(found.blocks)
            if not self._merged:
                guide.relaxed = _next_share(guide.relaxed, found.complete)
        return Proof(multipliers, singles, self._unions.bound(multipliers, singles))


def _next_share(relaxed: float, finished: bool) -> float:
    """Give the relaxation less say after a proof that finished. Otherwise move it up towards a half."""
    if finished:
        return 0.4 * relaxed if relaxed > 0.2 else 0.0
    return max(relaxed, min(relaxed + 0.3, 0.5))
