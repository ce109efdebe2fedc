"""Compares how strongly two answers are enriched in the same terms: the thesis's equation (5.6)."""

import math
import sys
from collections.abc import Iterable

from mssm_mp.biology.background import ALPHA, Term


def enrichment_difference(
    first: Iterable[Term], second: Iterable[Term], alpha: float = ALPHA
) -> dict[str, float]:
    """Return −ln(q₁ / q₂) for each term that is enriched in both answers.

    The value is positive where the first answer has the smaller q-value. Each argument holds the terms of all
    the submatrices of one answer. A term that occurs several times counts with its smallest q-value.
    """
    ours, theirs = _strongest(first, alpha), _strongest(second, alpha)
    return {
        name: math.log(theirs[name]) - math.log(q_value) for name, q_value in ours.items() if name in theirs
    }


def _strongest(terms: Iterable[Term], alpha: float) -> dict[str, float]:
    weakest_first = sorted((term for term in terms if term.q_value < alpha), key=lambda term: -term.q_value)
    # A q-value can underflow to 0, which has no logarithm.
    return {term.name: max(term.q_value, sys.float_info.min) for term in weakest_first}
