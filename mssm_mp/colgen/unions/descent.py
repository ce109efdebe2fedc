"""Tunes the multipliers by Adam, a method of descent whose steps adapt to the size of each slope."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from mssm_mp.colgen.unions.bound import Multipliers, Unions, UnionTerm
from mssm_mp.colgen.unions.guides import Guide
from mssm_mp.core.budget import Budget

# The full steps of a, b, c and u, as shares of the mean size of a cell of their row. That of u also grows
# with the root of the number of columns, as a row's sum does.
_STEPS = (0.04, 0.02, 0.025, 0.03)
_MEMORY = 0.98
# Each pair holds for pools, and for relaxations. A pool's slopes jump about, so they need momentum. Those
# of a relaxation are smooth but lag behind, so as much would make the steps swing.
_MOMENTUM = (0.9, 0.5)
_STRIDE = (1.0, 2.5)
# A slope whose square is well below this gets a shorter step.
_FLAT = (1e-4, 0.1)
# The softness of all terms together, as a share of the bound: a fixed part, and one that shrinks.
_LEAST_SOFTNESS, _MORE_SOFTNESS = 0.002, 0.02


class Descent:
    """It works in single precision, in units of the mean size of a cell."""

    def __init__(self, unions: Unions, merged: bool) -> None:
        sizes = np.abs(unions.columns).mean(axis=0) + np.abs(unions.row_costs) / len(unions.columns)
        self._unit = float(sizes.mean()) or 1.0
        self._exact, self._unions = unions, unions.in_single_precision(self._unit)
        self._sizes = (sizes / self._unit + 0.01).astype(np.float32)
        cells, links = self._unions.columns, unions.k - 1 if merged else 1
        gains, losses = (np.tile(np.maximum(own, 0.0), (links, 1, 1)) for own in (cells, -cells))
        a, b, u = 0.3 * gains, 0.3 * losses / unions.k, 0.5 * gains[0].sum(axis=0)
        self._point = Multipliers(a, b, np.zeros_like(a[:, 0]), u, merged)
        self._estimate = float(gains[0].sum())

    @property
    def multipliers(self) -> Multipliers:
        multipliers = self._point.times(self._unit)
        self._exact.bring_in_range(multipliers)
        return multipliers

    def terms(self) -> list[UnionTerm]:
        """Return the terms as the guides get them."""
        return self._unions.terms(self._point)

    def run(
        self,
        guides: Sequence[Guide],
        steps: int,
        first: float,
        budget: Budget,
        mapper: Callable[..., Iterable[Any]] = map,
    ) -> None:
        """Take steps that shrink from `first` times their full size to 0.

        They shrink faster if the budget is too short for all. `mapper` may ask the guides in parallel.
        """
        point, seconds = self._point, budget.left()
        means, squares = ([np.zeros_like(own) for own in point.arrays] for _ in range(2))
        full_steps = (*_STEPS[:-1], _STEPS[-1] * math.sqrt(len(self._unions.columns)))
        relaxed = sum(guide.relaxed for guide in guides) / len(guides)
        momentum, stride, flat = (low + relaxed * (high - low) for low, high in (_MOMENTUM, _STRIDE, _FLAT))
        for step in range(1, steps + 1):
            if not (left := budget.left()):
                return
            size = first * min(1 - (step - 1) / steps, left / seconds if seconds < math.inf else 1.0)
            slopes = self._slopes(guides, _LEAST_SOFTNESS + size * _MORE_SOFTNESS, mapper)
            lengths = stride * size * math.sqrt(1 - _MEMORY**step) / (1 - momentum**step) * self._sizes
            for own, slope, mean, square, full in zip(
                point.arrays, slopes, means, squares, full_steps, strict=True
            ):
                mean += (1 - momentum) * (slope - mean)
                square += (1 - _MEMORY) * (slope * slope + flat - square)
                np.subtract(own, full * lengths * mean / np.sqrt(square), out=own)
            self._unions.bring_in_range(point)

    def _slopes(
        self, guides: Sequence[Guide], softness: float, mapper: Callable[..., Iterable[Any]]
    ) -> tuple[np.ndarray, ...]:
        terms = self.terms()
        each = softness * (self._estimate + 1e-6) / len(terms)
        followed = mapper(Guide.follow, guides, terms, [each / term.count for term in terms])
        values, shares = zip(*followed, strict=True)
        self._estimate = float(self._point.u.sum()) + float(np.dot([term.count for term in terms], values))
        return self._unions.slopes(shares, self._point.merged)
