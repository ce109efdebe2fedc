"""How well an answer matches the submatrices that were implanted."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mssm_mp.comparison.overlap import cell_count, shared_cell_count
from mssm_mp.core.submatrix import Block, Submatrix


class Match(NamedTuple):
    """Two means of the Jaccard index of cells. Each runs from 0 to 1, and 1 is a perfect match."""

    recovery: float
    """How well the implants were found: the mean over the implants of the best index with a found one."""
    relevance: float
    """How real the found submatrices are: the mean over them of the best index with an implant."""


def match(
    found: Iterable[Submatrix | Sequence[ArrayLike]], implanted: Iterable[Submatrix | Sequence[ArrayLike]]
) -> Match:
    """Score an answer against the implanted submatrices: `match(result.submatrices, generated.implants)`.

    Each argument holds `Submatrix` objects or (rows, columns) pairs. If both are empty, both scores are 1.
    """
    answers, implants = _blocks(found), _blocks(implanted)
    if not answers or not implants:
        score = float(not answers and not implants)
        return Match(score, score)
    similarity = np.array([[_jaccard(answer, implant) for answer in answers] for implant in implants])
    return Match(float(similarity.max(axis=1).mean()), float(similarity.max(axis=0).mean()))


def _blocks(items: Iterable[Submatrix | Sequence[ArrayLike]]) -> list[Block]:
    pairs = ((item.rows, item.columns) if isinstance(item, Submatrix) else item for item in items)
    return [block for block in (Block.of(*pair) for pair in pairs) if not block.empty]


def _jaccard(first: Block, second: Block) -> float:
    shared = shared_cell_count(first, second)
    return shared / (cell_count(first) + cell_count(second) - shared)
