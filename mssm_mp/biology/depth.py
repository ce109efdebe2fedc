"""Brings the samples of a count matrix to the same sequencing depth.

Dividing by the depth is not enough. A shallow sample would keep more zeros and more noise, so the shallow
samples would pass the test as a group. Thinning keeps each read with a fixed probability, and gives counts
that are distributed as if the sample had been sequenced less deeply.
"""

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.core.text import counted

# A sample below this share of the median depth is left out, or the others would lose most of their reads.
_SHALLOWEST = 0.2
# Depths count as different if their chi-squared statistic is this many standard deviations above its mean.
_BEYOND_CHANCE = 4
# A row with this many times the variance that is usual for its mean has a pattern of its own.
_UNUSUAL = 5
_MOST_NAMES = 5


def at_equal_depth(counts: Floats, names: list[str], seed: int) -> tuple[Floats, list[str], list[str]]:
    """Return the counts after thinning, with notes and warnings on what was done."""
    depths = _relative_depths(counts)
    if depths is None:
        return counts, ["The samples' depths differ no more than chance explains."], []
    kept = depths >= _SHALLOWEST * np.median(depths[depths > 0])
    least = depths[kept].min()
    reads = np.nan_to_num(counts).astype(np.int64)
    thinned = np.random.default_rng(seed).binomial(reads, least / np.maximum(depths, least))
    note = (
        f"The samples' depths differ up to {depths.max() / least:.3g}-fold, "
        "so their reads were thinned at random to the lowest depth."
    )
    shallow = [repr(names[j]) for j in np.flatnonzero(~kept)]
    warning = (
        f"Left out {counted(len(shallow), 'sample')} with under a fifth of the median depth, such as "
        f"{', '.join(shallow[:_MOST_NAMES])}. --values intensities keeps every sample, and ignores depth."
    )
    return np.where(kept & ~np.isnan(counts), thinned, np.nan), [note], [warning] if shallow else []


def _relative_depths(counts: Floats) -> Floats | None:
    """Return each sample's depth over the mean depth, or None if they do not differ beyond chance.

    A sample's total would follow its few largest genes. So each row is weighted by its mean over its
    variance, which also gives little weight to the rows that differ between groups of samples.
    """
    used = counts[np.nansum(counts, axis=1) > 0]
    if not len(used):
        return None
    present, reads = ~np.isnan(used), np.nan_to_num(used)
    depths = np.ones(counts.shape[1])
    for step in range(4):
        means = reads.sum(axis=1) / (present @ depths)
        squares = (present * (reads - np.outer(means, depths)) ** 2).sum(axis=1)
        weights = means / _variances(means, squares / np.maximum(present.sum(axis=1) - 1, 1))
        expected = (weights * means) @ present
        depths = np.divide(weights @ reads, expected, out=np.zeros_like(depths), where=expected > 0)
        if step == 0:
            seen = expected > 0
            chi_squared, degrees = (expected * (depths - 1) ** 2).sum(), max(seen.sum() - 1, 1)
            if chi_squared <= degrees + _BEYOND_CHANCE * np.sqrt(2 * degrees):
                return None
        depths /= depths[depths > 0].mean()
    return depths


def _variances(means: Floats, observed: Floats) -> Floats:
    """Return the negative binomial variance at each row's mean, or the observed one where that is far larger.

    The observed variance is largest in the rows where a deep sample happens to be high. Weighting every row
    by it would make the deep samples seem shallower than they are.
    """
    dispersions = (observed - means) / means**2
    # The larger means say the most about the dispersion.
    usual = means + max(0.0, float(np.median(dispersions[means >= np.median(means)]))) * means**2
    return np.where(observed > _UNUSUAL * usual, observed, usual)
