"""Two ways to estimate the best submatrix of a term while its multipliers move. Neither proves anything."""

from collections.abc import Sequence
from dataclasses import replace
from time import monotonic

import numpy as np

from mssm_mp import engine
from mssm_mp.colgen.unions.bound import UnionTerm
from mssm_mp.core.submatrix import Block
from mssm_mp.engine.unions import MovingRelaxation, moving_relaxation

_RELAXATION_STEPS = 2
# A pool remembers this many sets. It weighs only the best at each step, and chooses those again after a few.
_REMEMBERED, _ACTIVE, _STEPS_PER_RENEWAL = 500, 96, 6
# A renewal tries all neighbours of this many sets.
_CLIMBERS = 8
# The engine is asked for this many new sets, and then rests this many times as long as that took.
_FOUND, _PAUSE = 48, 6
_NEGLIGIBLE_SHARE = 1e-3


class Guide:
    """Follows a mean of a term's optimum and its relaxation, which is what an unfinished tree proves."""

    def __init__(self, term: UnionTerm, search: engine.Search, relaxed: float) -> None:
        self.relaxed = relaxed
        """The relaxation's share in the mean. The pool has the rest."""
        self.pool, self._relaxation = Pool(term, search), RelaxedGuide(search)

    def follow(self, term: UnionTerm, softness: float) -> tuple[float, np.ndarray]:
        """Return an estimate of the term's bound, and how much of each of its entries is taken there."""
        if self.relaxed == 0:
            return self.pool.follow(term, softness)
        high, relaxed = self._relaxation.follow(term)
        if self.relaxed == 1:
            return high, relaxed
        low, taken = self.pool.follow(term, softness)
        return low + self.relaxed * (high - low), taken + self.relaxed * (relaxed - taken)


class RelaxedGuide:
    """Follows the relaxation with cell cuts."""

    def __init__(self, search: engine.Search) -> None:
        self._search = search
        self._native: MovingRelaxation | None = None

    def follow(self, term: UnionTerm) -> tuple[float, np.ndarray]:
        if self._native is None:
            search = replace(self._search, limits=term.limits, costs=term.costs)
            self._native = moving_relaxation(term.cells[0, :-1].T.astype(np.float64), search)
        shares = np.empty_like(term.cells)
        value = self._native.follow(term.cells, _RELAXATION_STEPS, shares)
        if value <= 0 and (term.costs.submatrix > 0 or term.limits.bind(term.cells.shape[:0:-1])):
            shares.fill(0.0)
        return max(value, 0.0), shares


class Pool:
    """Follows the best sets of columns that it knows. It mixes those within `softness` of the best."""

    def __init__(self, term: UnionTerm, search: engine.Search) -> None:
        width = term.cells.shape[1] - 1
        self._search, self._next_search = search, 0.0
        self._rng = np.random.default_rng(search.seed)
        self._sets = self._rng.random((_ACTIVE, width)) < self._rng.random((_ACTIVE, 1))
        self._steps = 0

    def add(self, blocks: Sequence[Block]) -> None:
        sets = np.zeros((len(blocks), self._sets.shape[1]), dtype=bool)
        for own, block in zip(sets, blocks, strict=True):
            own[block.columns] = True
        self._sets, self._steps = np.vstack([sets, self._sets]), 0

    def follow(self, term: UnionTerm, softness: float) -> tuple[float, np.ndarray]:
        if self._steps % _STEPS_PER_RENEWAL == 0:
            self._renew(term)
        self._steps += 1
        sets = self._sets[:_ACTIVE]
        values, sums, least = _weigh(term, sets)
        # No submatrix at all is worth 0.
        best = max(float(values.max()), 0.0)
        odds = np.exp((values - best) / softness)
        odds /= odds.sum() + np.exp(-best / softness)
        used = np.flatnonzero(odds > _NEGLIGIBLE_SHARE * odds.max())
        sums = sums[:, used]
        taken = sums >= np.maximum(sums.max(axis=0), least[used])
        return best, (_with_gains(sets[used]).T * odds[used].astype(np.float32)) @ taken.astype(np.float32)

    def _renew(self, term: UnionTerm) -> None:
        if (started := monotonic()) >= self._next_search:
            self._search = replace(self._search, seed=self._search.seed + 1)
            self.add(term.good_sets(self._search, _FOUND))
            self._next_search = monotonic() + _PAUSE * (monotonic() - started)
        sets, width = self._sets, self._sets.shape[1]
        values = _weigh(term, sets)[0]
        # The best sets are much alike, so half of the climbers are drawn from further down.
        order = np.argsort(-values)
        climbers = sets[
            order[self._rng.integers(0, np.minimum([8, _ACTIVE], len(sets)), (_CLIMBERS // 2, 2))]
        ]
        near = (climbers.reshape(-1, 1, width) ^ np.eye(width, dtype=bool)).reshape(-1, width)
        sets, values = np.vstack([sets, near]), np.concatenate([values, _weigh(term, near)[0]])
        keys = np.packbits(sets, axis=1)
        distinct = np.unique(keys.view(f"V{keys.shape[1]}").ravel(), return_index=True)[1]
        self._sets = sets[distinct[np.argsort(-values[distinct])[:_REMEMBERED]]]


def _with_gains(sets: np.ndarray) -> np.ndarray:
    return np.hstack([sets, np.ones((len(sets), 1))], dtype=np.float32)


def _weigh(term: UnionTerm, sets: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return each set's value, its rows' sums for each option, and the least sum of a row that it takes."""
    sums, limits = _with_gains(sets) @ term.cells, term.limits
    best = sums[0] if len(sums) == 1 else sums.max(axis=0)
    height, least = best.shape[1], np.zeros((len(sets), 1), dtype=np.float32)
    if limits.bind_rows(height):
        # An upper limit raises the least sum, and a lower limit lowers it.
        low, high = height - limits.min_rows, height - min(limits.max_rows, height)
        ranked = np.partition(best, (high, low), axis=1)
        least[:, 0] = np.clip(0.0, ranked[:, high], ranked[:, low])
        values = np.where(best >= least, best, 0.0).sum(axis=1)
    else:
        values = np.maximum(best, 0.0).sum(axis=1)
    sizes = sets.sum(axis=1)
    # A set outside the limits is worth less than 0, and the less the further it is, so climbs lead inside.
    outside = np.maximum(limits.min_columns - sizes, sizes - limits.max_columns)
    values = values - sets @ term.costs.filled((height, sets.shape[1]))[1] - term.costs.submatrix
    return np.where(outside > 0, -1e30 * outside, values), sums, least
