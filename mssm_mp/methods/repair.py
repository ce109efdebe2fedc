"""Answers and a bound for constrained problems, from the pricing problem with no prices."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mssm_mp import engine
from mssm_mp.core.arrays import Floats
from mssm_mp.core.budget import Budget
from mssm_mp.core.constraints import NO_CONSTRAINTS
from mssm_mp.core.contracts.oracle import PricingRequest
from mssm_mp.core.costs import NO_COSTS
from mssm_mp.core.options import Options
from mssm_mp.core.parts import Part
from mssm_mp.core.problem import Problem
from mssm_mp.core.result import raised
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.pricing import oracles
from mssm_mp.pricing.checked import ask
from mssm_mp.pricing.composition import FALLBACK

if TYPE_CHECKING:
    from mssm_mp.core.links import Links

# The search that ignores the constraints ends after this many climbs, times K and the shorter side.
_CLIMBS = 10
# A submatrix that is put in at random is one of this many good ones.
_CHOICES = 8
_GAIN = 1e-9
_REMEMBERED = 200
# The MIP that looks for any answer may have about this many constraints.
_LARGEST_MIP = 300_000


def repair_and_improve(run: Run, budget: Budget, rounds: int) -> None:
    """Take out two submatrices, and put others in. Stop after this many rounds in a row with no gain."""
    problem, random, exchange = run.problem, np.random.default_rng(run.options.seed), Exchange(run, budget)
    if not run.blocks:
        exchange.descend([])
        if problem.k > 1:
            exchange.descend(_ignoring_constraints(run, budget.part(0.2)))
    if not run.has_answer:
        _find_any_answer(run, run.budget.part(0.3))
        exchange.descend(run.blocks)
    failures = 0
    while failures < rounds and budget.left() and not run.proved:
        before = run.objective
        kept = [run.blocks[at] for at in random.permutation(len(run.blocks))[2:]]
        seed, last = int(random.integers(2**31)), len(kept) + 1 == problem.k
        if choices := _best_beside(run, budget, kept, _CHOICES, seed, completes=last):
            exchange.descend([choices[random.integers(len(choices))], *kept])
        failures = 0 if run.objective > raised(before, _GAIN) else failures + 1


class Exchange:
    """Replaces each submatrix in turn by the best that fits beside the others, for as long as that helps."""

    def __init__(self, run: Run, budget: Budget) -> None:
        self._run, self._budget = run, budget
        # Many descents end in the same few answers.
        self._known: dict[Hashable, list[Block]] = {}

    def descend(self, start: Sequence[Block]) -> None:
        """The start may break the constraints. Those of its submatrices that do are replaced first."""
        run, problem, budget = self._run, self._run.problem, self._budget
        blocks = problem.feasible_part(start)
        broken = [block for block in start if not any(block is kept for kept in blocks)]
        while broken and len(blocks) < problem.k and budget.left():
            broken.pop(0)
            blocks += self._beside([*blocks, *broken], completes=False)
        value = self._offered(blocks)
        # A run with no time at all still gets one submatrix.
        while len(blocks) < problem.k and (budget.left() or not run.blocks):
            # First take what gains. What the linking constraints still ask for comes last.
            early = not problem.allows_empty and len(blocks) + 1 < problem.k
            if not (more := (early and self._beside(blocks, completes=False)) or self._beside(blocks)):
                break
            blocks += more
            value = self._offered(blocks)
        unchanged = 0
        while unchanged < len(blocks) > 1 and budget.left():
            trial = [*blocks[1:], *self._beside(blocks[1:])]
            if (new := self._offered(trial)) > raised(value, _GAIN):
                blocks, value, unchanged = trial, new, 1
            else:
                blocks, unchanged = [*blocks[1:], blocks[0]], unchanged + 1

    def _beside(self, others: Sequence[Block], completes: bool = True) -> list[Block]:
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        if (key := (completes, *sorted(block.key for block in others))) not in self._known:
            self._known[key] = _best_beside(
                self._run, self._budget, others, 1, self._run.options.seed, completes
            )
        return self._known[key]

    def _offered(self, blocks: Sequence[Block]) -> float:
        """Offer the blocks, and return their value. It is −∞ if they break a linking constraint."""
        problem = self._run.problem
        if (value := problem.value(blocks)) > self._run.objective:
            self._run.attempt(blocks)
        return -math.inf if problem.linking and problem.fault(blocks) else value


def bound_by_heaviest_allowed(run: Run, budget: Budget) -> None:
    """Bound K disjoint submatrices by K times the heaviest one that meets the constraints."""
    problem = run.problem
    heaviest = max((problem.value([block]) for block in run.blocks), default=0.0)
    request = replace(
        _request(problem, budget, max(heaviest, 0.0)),
        threads=run.options.thread_count,
        seed=run.options.seed,
        _report=run.record_progress if problem.k == 1 and not (problem.costs or problem.linking) else None,
    )
    answer = ask(FALLBACK, request)
    run.attempt(answer.blocks[:1])
    run.tighten(problem.k * max(answer.bound - problem.costs.submatrix, 0.0))


def _best_beside(
    run: Run, budget: Budget, others: Sequence[Block], count: int, seed: int, completes: bool
) -> list[Block]:
    """Find submatrices that add something to the others. One that `completes` them meets every constraint."""
    problem, above = run.problem, 0.0
    weights = problem.weights.copy()
    for block in others:
        weights[block.cells] = problem.overlap_weight
    left = replace(problem, weights=weights)
    if links := problem.links:
        room = np.where(links.packing | completes, links.room(others), np.inf)
        if (within := _within(left, links, room - links.count)) is None:
            return []
        left = within
        if (room < 0).any():
            # An answer that loses is better than none.
            above = (
                -float(np.abs(weights[np.isfinite(weights)]).sum())
                - abs(problem.costs).of(Block(*map(np.arange, problem.shape)))
                - 1.0
            )
    request = replace(_request(left, budget, above), max_columns=max(count, 3), seed=seed)
    found = (Block.of(*pair) for pair in oracles.local_search(request).candidates)
    return [block for block in found if request.allows(*block)][:count]


def _within(problem: Problem, links: "Links", room: Floats) -> Problem | None:
    """Turn the room that the linking constraints leave for one submatrix into constraints on it.

    A line that the room rules out is forbidden in the problem's weights. Return None if nothing fits.
    """
    terms, height = links.terms, problem.shape[0]
    spare = room - np.bincount(terms.row, np.minimum(terms.data, 0), len(links))
    if (spare < 0).any():
        return None
    barred, needed = np.zeros((2, terms.shape[1]), dtype=bool)
    barred[terms.col[terms.data > spare[terms.row]]] = True
    needed[terms.col[-terms.data > spare[terms.row]]] = True
    problem.weights[barred[:height]] = problem.weights[:, barred[height:]] = -np.inf
    constraints = problem.constraints
    if needed.any():
        rows, columns = (np.flatnonzero(side).tolist() for side in np.split(needed, [height]))
        constraints = replace(
            constraints,
            required_rows=tuple(sorted({*constraints.required_rows, *rows})),
            required_columns=tuple(sorted({*constraints.required_columns, *columns})),
        )
    open_terms = np.abs(terms.data) * ~(barred | needed)[terms.col]
    if len(binding := np.flatnonzero(np.bincount(terms.row, open_terms, len(links)) > spare)):
        from mssm_mp.core.inequalities import Inequalities

        given = Inequalities.on_lines("linking", links.rows[binding], links.columns[binding], room[binding])
        constraints = constraints.with_inequalities(given)
    fits = len(constraints.required_rows) <= problem.limits.max_rows
    fits &= len(constraints.required_columns) <= problem.limits.max_columns
    return replace(problem, constraints=constraints) if fits else None


def _request(problem: Problem, budget: Budget, above: float) -> PricingRequest:
    """Ask for one submatrix that is worth more than `above`."""
    return PricingRequest(
        problem.weights,
        above + problem.costs.submatrix,
        limits=problem.limits,
        constraints=problem.constraints,
        row_prices=problem.costs.rows,
        column_prices=problem.costs.columns,
        _budget=budget,
    )


def _find_any_answer(run: Run, budget: Budget) -> None:
    """Let a MIP with no objective find an answer, or prove that there is none."""
    from mssm_mp.backends.flatten import flatten
    from mssm_mp.backends.job import Termination
    from mssm_mp.backends.search import follow
    from mssm_mp.models.own import any_answer, formulate

    problem = replace(run.problem, costs=NO_COSTS, overlap_penalty=0.0)
    if problem.k**2 * sum(problem.shape) + problem.k * np.isneginf(problem.weights).sum() > _LARGEST_MIP:
        return
    problem = replace(problem, weights=np.where(np.isneginf(problem.weights), -np.inf, 0.0))
    program, _ = flatten(formulate(Part.load("formulation", any_answer, {}), problem))
    inner = Run(problem, Options(threads=run.options.threads, seed=run.options.seed), budget)
    if follow(inner, program) is Termination.INFEASIBLE:
        run.tighten(-math.inf)
    run.attempt(inner.blocks)


def _ignoring_constraints(run: Run, budget: Budget) -> list[Block]:
    problem = replace(run.problem, constraints=NO_CONSTRAINTS, linking=None)
    search = engine.Search.of(run, budget=budget, node_limit=_CLIMBS * problem.k * min(problem.shape))
    return [
        block for block in engine.multi("iterated_local_search", problem, search).blocks if not block.empty
    ]
