"""How well an answer matches the submatrices that were implanted."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mssm_mp.core.submatrix import Block, Submatrix


class Match(NamedTuple):
    """Means of the Jaccard index of cells, from 0 to 1."""

    recovery: float
    """Over the implants, each with the found submatrix most like it: was everything found?"""
    relevance: float
    """Over the found submatrices, each with the implant most like it: is everything found real?"""


def match(
    found: Iterable[Submatrix | Sequence[Any]], implanted: Iterable[Submatrix | Sequence[Any]]
) -> Match:
    """Each side holds a result's submatrices, or (rows, columns) pairs. Two empty sides match fully."""
    answers, implants = _blocks(found), _blocks(implanted)
    if not answers or not implants:
        score = float(not answers and not implants)
        return Match(score, score)
    likeness = np.array([[_jaccard(answer, implant) for answer in answers] for implant in implants])
    return Match(float(likeness.max(axis=1).mean()), float(likeness.max(axis=0).mean()))


def _blocks(items: Iterable[Submatrix | Sequence[Any]]) -> list[Block]:
    pairs = ((item.rows, item.columns) if isinstance(item, Submatrix) else item for item in items)
    return [block for block in (Block.of(*pair) for pair in pairs) if not block.empty]


def _jaccard(first: Block, second: Block) -> float:
    shared = Block(*map(np.intersect1d, first, second))
    both, one, other = (len(block.rows) * len(block.columns) for block in (shared, first, second))
    return both / (one + other - both)
