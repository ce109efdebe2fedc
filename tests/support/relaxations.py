"""The LPs of column generation, written out in full and solved by SciPy."""

import numpy as np
from scipy.optimize import linprog

from support.enumeration import subsets


def packing_value(weights, k, covered):
    """The LP with a row for each cell, over submatrices given as flat 0/1 masks."""
    covered = np.array(covered, dtype=float).reshape(-1, weights.size)
    if not len(covered):
        return 0.0
    rows = np.vstack([covered.T, np.ones(len(covered))])
    return -linprog(-(covered @ weights.ravel()), rows, [*np.ones(weights.size), k]).fun


def full_value(weights, k, min_rows=1, max_rows=99, min_columns=1, max_columns=99):
    """Over every submatrix."""
    rows = [own for own in subsets(weights.shape[0]) if min_rows <= own.sum() <= max_rows]
    columns = [own for own in subsets(weights.shape[1]) if min_columns <= own.sum() <= max_columns]
    masks = (np.outer(r, c).ravel() for r in rows for c in columns)
    return packing_value(weights, k, [mask for mask in masks if mask @ weights.ravel() > 0])
