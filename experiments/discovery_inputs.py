"""The matrices and the measure of `discovery.py`."""

import numpy as np

import mssm_mp

SHARES = (0.05, 0.1, 0.25, 0.5)


def planted(rows, columns, markers, correlated=False, seed=0):
    """Normal noise with four overlapping groups of samples. Returns the matrix and the groups' masks.

    Each group has its own marker rows, shifted by N(3, 1), a third of them downwards. With `correlated`, four
    sets of 100 further rows have a correlation of 0.25 and mark nothing.
    """
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(rows, columns))
    groups = [rng.permutation(columns) < round(share * columns) for share in SHARES]
    for number, group in enumerate(groups):
        shifts = rng.normal(3, 1, markers) * np.where(np.arange(markers) % 3 == 2, -1, 1)
        values[number * markers : (number + 1) * markers] += np.outer(shifts, group)
    for number in range(4 * correlated):
        first = 4 * markers + 100 * number
        values[first : first + 100] = 0.75**0.5 * values[first : first + 100] + 0.5 * rng.normal(size=columns)
    return rng.permutation(values), groups


def tumours():
    """Yields each human matrix's name, its values without their labels, and the masks of its diagnoses."""
    for entry in mssm_mp.data.data_sets("human"):
        matrix = mssm_mp.data.load(entry.name)
        diagnoses = np.array(matrix.column_labels)
        yield entry.name, matrix.values, [diagnoses == name for name in np.unique(diagnoses)]


def recovery(found, groups):
    """The mean, over the true groups, of the best Jaccard index with a found set of columns or the rest."""
    masks = [np.isin(np.arange(len(groups[0])), columns) for columns in found]
    sides = [side for mask in masks for side in (mask, ~mask)]
    return float(np.mean([max(((s & g).sum() / (s | g).sum() for s in sides), default=0) for g in groups]))


def _counts(rng, shape, log_mean, depth_spread=0.0):
    means = rng.lognormal(log_mean, 1.5, (shape[0], 1)) * rng.lognormal(0, depth_spread, shape[1])
    return rng.poisson(means * rng.gamma(3, 1 / 3, shape)).astype(float)


def _with_missing(rng, shape):
    """Some samples lack most of their cells, and others hardly any."""
    return np.where(rng.random(shape) < rng.uniform(0, 0.7, shape[1]), np.nan, rng.normal(size=shape))


# Each makes a matrix of a given shape whose rows are independent, and whose samples form no groups.
NOISE = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "heavy tails (t, 2 degrees)": lambda rng, shape: rng.standard_t(2, shape),
    "Cauchy": lambda rng, shape: rng.standard_cauchy(shape),
    "skewed (exponential)": lambda rng, shape: rng.exponential(size=shape),
    "skewed (log-normal)": lambda rng, shape: rng.lognormal(3, 2, shape),
    "counts": lambda rng, shape: _counts(rng, shape, 3),
    "counts, mostly zeros": lambda rng, shape: _counts(rng, shape, -3),
    "counts, unequal depths": lambda rng, shape: _counts(rng, shape, 3, 0.5),
    "counts, mostly zeros, unequal depths": lambda rng, shape: _counts(rng, shape, -2, 0.5),
    "zeros and ones": lambda rng, shape: (rng.random(shape) < 0.1).astype(float),
    "missing cells": _with_missing,
    "half the rows constant": lambda rng, shape: rng.normal(size=shape) * (rng.random((shape[0], 1)) < 0.5),
}
