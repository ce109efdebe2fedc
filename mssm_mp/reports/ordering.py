"""Orders one side of a matrix so that each submatrix falls into as few pieces as it can."""

from dataclasses import dataclass
from math import ceil, prod

import numpy as np

from mssm_mp.core.arrays import Floats, Indices, Mask, row_chunks
from mssm_mp.core.submatrix import Submatrix

# About as many lines as a printed figure can resolve.
_MOST_SHOWN = 1200
_MOST_REARRANGED = 150
_RESTARTS = 30


@dataclass(frozen=True)
class Side:
    shown: Indices
    """Positions in the matrix, in the order in which they are drawn."""
    inside: Mask
    """For each of those, the submatrices that hold it."""
    member_step: int
    other_step: int
    """One in this many is drawn, of the lines in some submatrix and of the others."""

    def pieces(self, submatrix: int) -> Indices:
        """The start and end of each run of its lines."""
        return np.flatnonzero(np.diff(self.inside[:, submatrix], prepend=False, append=False)).reshape(-1, 2)


def row_sums(weights: Floats, submatrix: Submatrix) -> Floats:
    rows = np.array(submatrix.rows)
    parts = (weights[rows[chunk, None], submatrix.columns] for chunk in row_chunks(*submatrix.shape))
    return np.concatenate([part.sum(axis=1) for part in parts])


def mean_weight(submatrix: Submatrix) -> float:
    return submatrix.weight / prod(submatrix.shape)


def arrange(size: int, members: list[list[int]], strength: Floats | None = None) -> Side:
    """Lines in the same submatrices stand together, the strongest first. Those in none come last."""
    inside = np.zeros((size, len(members)), dtype=bool)
    for number, lines in enumerate(members):
        inside[lines, number] = True
    order = np.arange(size) if strength is None else np.argsort(-strength, kind="stable")
    used = inside[order].any(axis=1)
    chosen, others = order[used], order[~used]

    step = max(1, ceil(len(chosen) / _MOST_SHOWN))
    groups = _groups(chosen, inside)
    # Each group keeps a line, so that a small submatrix is not thinned away.
    kept = (
        [group[::step] for group in groups]
        if len(groups) <= _MOST_SHOWN
        else [np.concatenate(groups)[::step]]
    )
    room = min(_MOST_SHOWN, max(8 * sum(map(len, kept)), 80 if members else _MOST_SHOWN))
    other_step = max(step, ceil(len(others) / room))
    shown = np.concatenate([*kept, others[::other_step]])
    return Side(shown, inside[shown], step, other_step)


def _groups(lines: Indices, inside: Mask) -> list[Indices]:
    if not len(lines):
        return []
    # In the order of a Gray code, the two heaviest submatrices are in one piece each.
    ranks = np.packbits(np.logical_xor.accumulate(inside[lines], axis=1), axis=1)
    _, firsts, group_of, counts = np.unique(
        ~ranks, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    groups = np.split(lines[np.argsort(group_of.ravel(), kind="stable")], np.cumsum(counts)[:-1])
    if len(groups) > _MOST_REARRANGED:
        return groups
    return [groups[group] for group in _shortest_tour(inside[lines[firsts]])]


def _shortest_tour(patterns: Mask) -> Indices:
    """An order with few borders between patterns. A heavier submatrix's border counts a little more."""
    count = len(patterns)
    stops = np.vstack([patterns, np.zeros_like(patterns[0])])
    cost = (stops[:, None] != stops[None, :]) @ np.linspace(2, 1, patterns.shape[1])
    rng = np.random.default_rng(0)
    starts = [np.arange(count), *(rng.permutation(count) for _ in range(_RESTARTS if count <= 40 else 0))]
    tours = (_untangled(np.array([count, *start, count]), cost) for start in starts)
    order = min(tours, key=lambda tour: round(cost[tour[:-1], tour[1:]].sum(), 6))[1:-1]
    heaviest = np.flatnonzero(patterns[order, 0])
    return order[::-1] if len(heaviest) and heaviest.mean() > (count - 1) / 2 else order


def _untangled(tour: Indices, cost: Floats) -> Indices:
    """2-opt: reverses a stretch for as long as one shortens the tour."""
    while True:
        starts, ends = tour[:-1], tour[1:]
        now = cost[starts, ends]
        gain = np.triu(now[:, None] + now - cost[np.ix_(starts, starts)] - cost[np.ix_(ends, ends)], 1)
        first, last = np.unravel_index(gain.argmax(), gain.shape)
        if gain[first, last] < 1e-9:
            return tour
        tour[first + 1 : last + 1] = tour[first + 1 : last + 1][::-1]
