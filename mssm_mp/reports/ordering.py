"""Orders the rows or the columns of a heat map, so that each submatrix is drawn in few pieces.

In this module, a line is a row or a column.
"""

from dataclasses import dataclass
from math import ceil, prod

import numpy as np

from mssm_mp.core.arrays import Floats, Indices, Mask, row_chunks
from mssm_mp.core.submatrix import Submatrix

# About as many lines as a printed figure can resolve.
_MAX_SHOWN = 1200
_MAX_REARRANGED = 150
_RESTARTS = 30


@dataclass(frozen=True)
class AxisOrder:
    """The lines that a heat map draws along one axis."""

    shown: Indices
    """Positions in the matrix, in the order in which they are drawn."""
    inside: Mask
    """`inside[i, k]` is true if submatrix k contains the i-th drawn line."""
    member_step: int
    """Of the lines that are in some submatrix, one in this many is drawn."""
    other_step: int
    """Of the other lines, one in this many is drawn."""

    def pieces(self, submatrix: int) -> Indices:
        """Return the start and the end of each block of adjacent lines that belong to the submatrix."""
        return np.flatnonzero(np.diff(self.inside[:, submatrix], prepend=False, append=False)).reshape(-1, 2)


def row_sums(weights: Floats, submatrix: Submatrix) -> Floats:
    """Return the sum of each of the submatrix's rows, over the submatrix's columns."""
    rows = np.array(submatrix.rows)
    parts = (weights[rows[chunk, None], submatrix.columns] for chunk in row_chunks(*submatrix.shape))
    return np.concatenate([part.sum(axis=1) for part in parts])


def mean_weight(submatrix: Submatrix) -> float:
    return submatrix.weight / prod(submatrix.shape)


def arrange(size: int, members: list[list[int]], priority: Floats | None = None) -> AxisOrder:
    """Return the order in which to draw `size` lines, given the lines of each submatrix in `members`.

    Lines that belong to the same submatrices are adjacent, with the highest `priority` first. Lines that
    belong to no submatrix come last. If there are too many lines to draw, a regular sample is taken.
    """
    inside = np.zeros((size, len(members)), dtype=bool)
    for number, lines in enumerate(members):
        inside[lines, number] = True
    order = np.arange(size) if priority is None else np.argsort(-priority, kind="stable")
    used = inside[order].any(axis=1)
    chosen, others = order[used], order[~used]

    step = max(1, ceil(len(chosen) / _MAX_SHOWN))
    groups = _groups(chosen, inside)
    # Each group keeps a line, so that a small submatrix does not disappear from the sample.
    kept = (
        [group[::step] for group in groups] if len(groups) <= _MAX_SHOWN else [np.concatenate(groups)[::step]]
    )
    room = min(_MAX_SHOWN, max(8 * sum(map(len, kept)), 80 if members else _MAX_SHOWN))
    other_step = max(step, ceil(len(others) / room))
    shown = np.concatenate([*kept, others[::other_step]])
    return AxisOrder(shown, inside[shown], step, other_step)


def _groups(lines: Indices, inside: Mask) -> list[Indices]:
    """Group the lines by the submatrices that contain them, and return the groups in drawing order."""
    if not len(lines):
        return []
    # Sorting the groups as a Gray code keeps each of the two heaviest submatrices in one piece.
    ranks = np.packbits(np.logical_xor.accumulate(inside[lines], axis=1), axis=1)
    _, firsts, group_of, counts = np.unique(
        ~ranks, axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    groups = np.split(lines[np.argsort(group_of.ravel(), kind="stable")], np.cumsum(counts)[:-1])
    if len(groups) > _MAX_REARRANGED:
        return groups
    return [groups[group] for group in _shortest_tour(inside[lines[firsts]])]


def _shortest_tour(patterns: Mask) -> Indices:
    """Return an order of the membership patterns in which the submatrices start and end few times.

    This is a travelling salesman problem, which we solve heuristically. The distance between two patterns is
    the number of submatrices in which they differ, and a heavier submatrix counts a little more.
    """
    count = len(patterns)
    stops = np.vstack([patterns, np.zeros_like(patterns[0])])
    cost = (stops[:, None] != stops[None, :]) @ np.linspace(2, 1, patterns.shape[1])
    rng = np.random.default_rng(0)
    starts = [np.arange(count), *(rng.permutation(count) for _ in range(_RESTARTS if count <= 40 else 0))]
    tours = (_two_opt(np.array([count, *start, count]), cost) for start in starts)
    order = min(tours, key=lambda tour: round(cost[tour[:-1], tour[1:]].sum(), 6))[1:-1]
    heaviest = np.flatnonzero(patterns[order, 0])
    return order[::-1] if len(heaviest) and heaviest.mean() > (count - 1) / 2 else order


def _two_opt(tour: Indices, cost: Floats) -> Indices:
    """Improve the tour by 2-opt: reverse a segment for as long as that makes the tour shorter."""
    while True:
        starts, ends = tour[:-1], tour[1:]
        now = cost[starts, ends]
        gain = np.triu(now[:, None] + now - cost[np.ix_(starts, starts)] - cost[np.ix_(ends, ends)], 1)
        first, last = np.unravel_index(gain.argmax(), gain.shape)
        if gain[first, last] < 1e-9:
            return tour
        tour[first + 1 : last + 1] = tour[first + 1 : last + 1][::-1]
