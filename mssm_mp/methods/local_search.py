"""Local search for K submatrices."""

import numpy as np

from mssm_mp import engine
from mssm_mp.core.arrays import Floats, Indices, row_chunks
from mssm_mp.core.budget import Budget
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.methods import single
from mssm_mp.methods.repair import Exchange, repair_and_improve
from mssm_mp.pricing import heaviest

# The search ends when this many hill climbs in a row, times K and the shorter side, find nothing better.
_CLIMBS = 1000
# Under constraints, it ends after this many rounds in a row, times K.
_REPAIRS = 100
# Column generation needs about fifteen copies of the matrix. Above this size, it is also too slow to give a
# useful bound.
MOST_CELLS_TO_PRICE = 2_000_000
# The search takes about this long for each cell before it can be stopped.
_SET_UP_SECONDS = 6e-9


def local_search(run: Run) -> None:
    if run.problem.k == 1:
        single.local_search(run)
    elif not take_every_positive_cell(run):
        improve(run, run.budget)


def improve(run: Run, budget: Budget, effort: float = 1.0, start: list[Block] | None = None) -> None:
    """Search from `start`, or else from the incumbent. With less `effort`, give up sooner."""
    problem = run.problem
    if not problem.is_plain and not run.proved:
        if start is None:
            repair_and_improve(run, budget, rounds=int(effort * _REPAIRS * problem.k))
        else:
            Exchange(run, budget).descend(start)
        return
    if run.proved or (problem.k == 1 and start is not None):
        return
    if problem.k == 1:
        search = engine.Search.of(run, budget=budget, node_limit=heaviest.climbs(problem.shape, 1))
        run.offer(engine.single("local_search", problem.weights, search).blocks)
        return
    too_late = budget.left() < _SET_UP_SECONDS * problem.weights.size
    if too_late and run.blocks and problem.weights.size > MOST_CELLS_TO_PRICE:
        run.cut_short = True
        return
    climbs = max(1, int(effort * _CLIMBS * problem.k * min(problem.shape)))
    search = engine.Search.of(
        run, budget=budget, node_limit=climbs, start=start or run.blocks, report=run.record_progress
    )
    found = engine.multi("iterated_local_search", problem, search, target=run.bound * (1 - run.options.gap))
    run.offer(found.blocks)
    run.stats["climbs"] = run.stats.get("climbs", 0) + found.nodes


def take_every_positive_cell(run: Run) -> bool:
    """Offer one submatrix for each column, or each row, if K allows it. Return whether that is optimal."""
    problem = run.problem
    for transposed in (False, True):
        weights = problem.weights.T if transposed else problem.weights
        columns = _positive_columns(weights, problem.k)
        if columns is not None:
            pairs = [(np.flatnonzero(weights[:, j] > 0), np.array([j])) for j in columns]
            blocks = [Block(*(pair[::-1] if transposed else pair)) for pair in pairs]
            if not problem.fault(blocks):
                run.offer(blocks)
                return run.proved
    return False


def _positive_columns(weights: Floats, most: int) -> Indices | None:
    """Return the columns that have a positive cell, or None as soon as there are more than `most`."""
    positive = np.zeros(weights.shape[1], dtype=bool)
    for rows in row_chunks(*weights.shape):
        positive |= (weights[rows] > 0).any(axis=0)
        if np.count_nonzero(positive) > most:
            return None
    return np.flatnonzero(positive)


def finding_time(run: Run) -> Budget:
    """Return the time for the first local search: most of a short limit, but little of a long one."""
    # On a large matrix, the set-up must not use up the time of the search itself.
    set_up = _SET_UP_SECONDS * run.problem.weights.size
    # A run that may stop early must leave time for a bound before it is judged.
    share_of_limit = 0.0 if run.budget.stop_rule else 0.15 * run.budget.left()
    return run.budget.part(0.8, at_most=3.5 + share_of_limit + 3 * set_up)
