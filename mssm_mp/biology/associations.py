"""Tests whether the columns of a submatrix differ from the other columns in an annotation."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from mssm_mp.core.arrays import Floats, Mask
from mssm_mp.core.discovery import Association, SignedSubmatrix
from mssm_mp.data.cells import number

# Up to this many whole numbers, each used twice on average, are codes for categories such as batches.
_MOST_CODES = 6


def as_numbers(texts: Sequence[str]) -> Floats | None:
    """Return a numeric annotation's values, with NaN where one is missing, or None for a categorical one."""
    levels = set(texts) - {""}
    for decimal in (None, ","):
        parsed = {text: number(text, decimal) for text in levels}
        values = {text: value for text, value in parsed.items() if value is not None and math.isfinite(value)}
        if len(values) == len(levels):
            few = len(levels) <= min(_MOST_CODES, sum(map(bool, texts)) / 2)
            if len(levels) <= 2 or (few and all(value.is_integer() for value in values.values())):
                return None
            return np.array([values.get(text, np.nan) for text in texts])
    return None


def can_be_tested(texts: Sequence[str]) -> bool:
    """Tell whether the annotation is neither the same for all samples, nor a name for each."""
    present = [text for text in texts if text]
    return 1 < len(set(present)) < len(present) or as_numbers(texts) is not None


def associations(
    submatrices: Sequence[SignedSubmatrix], annotations: Mapping[str, Sequence[str]]
) -> list[Association]:
    """Test each submatrix against each annotation. Within a submatrix, the smallest p-value comes first."""
    if not submatrices or not annotations:
        return []
    from scipy import stats

    tests = []
    for name, texts in annotations.items():
        values, labels = as_numbers(texts), np.array(texts)
        known = labels != ""
        for position, submatrix in enumerate(submatrices, start=1):
            inside = np.isin(np.arange(len(texts)), submatrix.columns)[known]
            if inside.any() and not inside.all():
                test = (
                    _categorical(labels[known], inside) if values is None else _numeric(values[known], inside)
                )
                tests.append((position, name, *test))
    q_values = np.atleast_1d(stats.false_discovery_control([test[-1] for test in tests]))
    found = [Association(*test, float(q)) for test, q in zip(tests, q_values, strict=True)]
    return sorted(found, key=lambda association: (association.submatrix, association.p_value))


def _categorical(labels: np.ndarray, inside: Mask) -> tuple[str | None, float, float, float]:
    """Fisher's exact test for the most over-represented level, times the number of levels."""
    from scipy import stats

    levels, level_of, totals = np.unique(labels, return_inverse=True, return_counts=True)
    hits, size = np.bincount(level_of[inside], minlength=len(levels)), int(inside.sum())
    p_values = stats.hypergeom.sf(hits - 1, len(labels), totals, size)
    best = int(np.argmin(p_values))
    shares = float(hits[best] / size), float((totals[best] - hits[best]) / (len(labels) - size))
    return str(levels[best]), *shares, min(1.0, float(p_values[best]) * len(levels))


def _numeric(values: Floats, inside: Mask) -> tuple[str | None, float, float, float]:
    """The two-sided Mann–Whitney test."""
    from scipy import stats

    p_value = stats.mannwhitneyu(values[inside], values[~inside]).pvalue if np.ptp(values) else 1.0
    return None, float(np.median(values[inside])), float(np.median(values[~inside])), float(p_value)
