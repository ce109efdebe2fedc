"""The thesis's greedy method for K submatrices."""

import numpy as np

from mssm_mp import engine
from mssm_mp.core.budget import Budget
from mssm_mp.core.run import Run
from mssm_mp.core.submatrix import Block
from mssm_mp.engine.single import SingleMethod


def greedy(run: Run) -> None:
    # Patience is for each of the K searches, which makes this K-CPGC (thesis §5.3.2).
    run.budget.drop_patience()
    run.cut_short = not build_greedily(run, run.budget, "cpgc", run.options.patience)


def build_greedily(run: Run, budget: Budget, method: SingleMethod, patience: float | None = None) -> bool:
    """Offers the greedy answer. Returns whether each search had the time that it wanted."""
    problem = run.problem
    blocks: list[Block] = []
    gained, in_time = 0.0, True
    search = engine.Search.of(run, budget=budget, report=lambda objective, _: run.note(gained + objective))
    used = -problem.overlap_penalty if problem.kind == "cover" else -np.inf
    searches = engine.one_by_one(
        problem.weights, problem.k, search, method=method, used=used, patience=patience
    )
    for number, found in enumerate(searches):
        # In a cover, submatrices can share the cost of a negative cell, so K times the best one is no bound.
        if number == 0 and (problem.kind != "cover" or problem.k == 1):
            run.tighten(problem.k * found.bound)
        blocks += found.blocks
        run.offer(blocks)
        gained = run.objective
        in_time &= found.complete
        run.stats["nodes"] = run.stats.get("nodes", 0) + found.nodes
    return in_time
