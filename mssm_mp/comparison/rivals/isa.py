"""A re-implementation of the Iterative Signature Algorithm (Bergmann, Ihmels and Barkai 2003)."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.core.submatrix import Block

_MOST_ITERATIONS = 50
# Both are thresholds on the cosine between two score vectors. Above the first, two successive iterations have
# converged. Above the second, two modules count as the same.
_CONVERGED = 0.999
_SAME = 0.9


class _Module(NamedTuple):
    strength: float
    rows: Floats
    columns: Floats


def isa(
    values: Floats,
    k: int,
    seed: int = 0,
    *,
    starts: int = 100,
    thresholds: Sequence[float] = (1, 1.5, 2, 2.5, 3),
) -> list[Block]:
    """Return the `k` strongest distinct fixed points of the iteration.

    For each pair of thresholds, it starts from `starts` random sets of rows. A fixed point counts only if it
    is stronger than every one that the same search finds in a shuffled matrix.
    """
    rng = np.random.default_rng(seed)
    real = _standardised(values)
    shuffled = _standardised(rng.permutation(values.ravel()).reshape(values.shape))
    modules: list[_Module] = []
    for cuts in product(thresholds, repeat=2):
        seeds = _unit((rng.random((starts, len(values))) < rng.uniform(0.01, 0.2, (starts, 1))).astype(float))
        chance = max((module.strength for module in _fixed_points(*shuffled, seeds, *cuts)), default=0.0)
        modules += [module for module in _fixed_points(*real, seeds, *cuts) if module.strength > chance]
    kept: list[_Module] = []
    for module in sorted(modules, key=lambda module: -module.strength):
        if len(kept) < k and not any(_same(module, other) for other in kept):
            kept.append(module)
    return [Block(np.flatnonzero(module.rows), np.flatnonzero(module.columns)) for module in kept]


def _fixed_points(
    by_column: Floats, by_row: Floats, rows: Floats, row_cut: float, column_cut: float
) -> Iterator[_Module]:
    """Iterate from all the starts at once, and yield those that converge. Each row of `rows` is one start.

    A column may score high or low, and a row is kept if it follows the signs of the columns.
    """
    for _ in range(_MOST_ITERATIONS):
        column_scores = rows @ by_column
        columns = _unit(column_scores * (np.abs(_z_scores(column_scores, 1)) > column_cut))
        row_scores = columns @ by_row.T
        before, rows = rows, _unit(row_scores * (_z_scores(row_scores, 1) > row_cut))
        settled = (before * rows).sum(axis=1) > _CONVERGED
        for start in np.flatnonzero(settled):
            strength = (rows[start] @ row_scores[start]) * (columns[start] @ column_scores[start])
            yield _Module(float(strength), rows[start].copy(), columns[start].copy())
        rows = rows[~settled & rows.any(axis=1)]
        if not len(rows):
            return


def _same(first: _Module, second: _Module) -> bool:
    return bool(first.rows @ second.rows > _SAME and first.columns @ second.columns > _SAME)


def _standardised(values: Floats) -> tuple[Floats, Floats]:
    return _z_scores(values, 0), _z_scores(values, 1)


def _z_scores(values: Floats, axis: int) -> Floats:
    spread = values.std(axis, keepdims=True)
    return (values - values.mean(axis, keepdims=True)) / np.where(spread > 0, spread, 1)


def _unit(lines: Floats) -> Floats:
    lengths = np.linalg.norm(lines, axis=1, keepdims=True)
    return lines / np.where(lengths > 0, lengths, 1)
