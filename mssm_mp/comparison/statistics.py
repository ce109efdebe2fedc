"""The Friedman test, and Hochberg's procedure against a control (the thesis's §5.4.2)."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from mssm_mp.core.errors import InputError, unknown


@dataclass(frozen=True, eq=False)
class Friedman:
    """The outcome of `friedman`."""

    mean_ranks: pd.Series
    """The mean rank of each solver. The best rank is 1."""
    instances: int
    statistic: float
    """The statistic of the thesis's equation (5.7), which makes no correction for ties."""
    p_value: float
    tie_corrected_statistic: float
    tie_corrected_p_value: float


def friedman(scores: pd.DataFrame) -> Friedman:
    """Test whether the solvers differ in rank. Pass the result to `hochberg` to see which ones differ.

    `scores` has a row for each instance and a column for each solver. A higher score is better.
    """
    instances, solvers = scores.shape
    if instances < 2 or solvers < 2 or scores.isna().any(axis=None):
        raise InputError(
            "The Friedman test needs a score for each of two solvers or more on two instances or more."
        )
    ranks = scores.rank(axis=1, ascending=False)
    middle = (solvers + 1) / 2
    between = instances * float(((ranks.mean() - middle) ** 2).sum())
    statistic = between / (solvers * (solvers + 1) / 12)
    variance = float(((ranks - middle) ** 2).sum().sum()) / (instances * (solvers - 1))
    corrected = between / variance if variance else 0.0
    p_value, corrected_p_value = map(float, special.chdtrc(solvers - 1, [statistic, corrected]))
    return Friedman(ranks.mean(), instances, statistic, p_value, corrected, corrected_p_value)


def hochberg(test: Friedman, control: str, alpha: float = 0.05) -> pd.DataFrame:
    """Compare each solver with the solver `control`, using two-sided tests and the result of `friedman`.

    The table has a row for each other solver, sorted from the closest in mean rank to the farthest. A solver
    differs significantly if it, or any solver above it in the table, exceeds its `critical_difference`.
    """
    ranks = test.mean_ranks
    if control not in ranks.index:
        raise unknown("control", control, map(str, ranks.index))
    error = math.sqrt(len(ranks) * (len(ranks) + 1) / (6 * test.instances))
    difference = (ranks.drop(control) - ranks[control]).sort_values(key=abs, kind="stable")
    steps = np.arange(1, len(ranks))
    p_values = 2 * special.ndtr(-difference.abs().to_numpy() / error)
    adjusted = np.minimum.accumulate(p_values * steps)
    return pd.DataFrame(
        {
            "mean_rank": ranks[difference.index],
            "difference": difference,
            "critical_difference": -special.ndtri(alpha / steps / 2) * error,
            "p_value": p_values,
            "adjusted_p_value": adjusted,
            "significant": adjusted <= alpha,
        },
        index=difference.index,
    )
