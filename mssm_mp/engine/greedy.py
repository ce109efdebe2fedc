"""One submatrix after another, each the best on what the earlier ones left (thesis §3.2.2 and §5.2.2)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.engine.search import Found, Search
from mssm_mp.engine.single import single


def one_by_one(
    weights: Floats,
    count: int,
    search: Search,
    *,
    used: float = -np.inf,
    cutoff: float = 0.0,
    patience: float | None = None,
) -> Iterator[Found]:
    """Up to `count` searches by CPGC, which share the time. Each answer's cells weigh `used` from then on.

    Only the first bound holds for `weights`. The last search may have found nothing.
    """
    left, gained = weights, 0.0

    def report(objective: float, _: float) -> None:
        if search.report:
            search.report(gained + objective, np.inf)

    for done in range(count):
        budget = search.budget.part(1 / (count - done), patience=patience)
        found = single("cpgc", left, replace(search, budget=budget, report=report), cutoff=cutoff)
        # Running out of patience is the method's own way to end.
        yield replace(found, complete=found.complete or not budget.expired)
        if not search.budget.left() or (found.complete and not found.blocks):
            return
        if found.blocks and done + 1 < count:
            gained += found.blocks[0].weight(left)
            left = weights.copy() if left is weights else left
            left[found.blocks[0].cells] = used
