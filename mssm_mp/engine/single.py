"""The native searches for one submatrix."""

from typing import Literal

from mssm_mp.core.arrays import Floats
from mssm_mp.engine.loader import native
from mssm_mp.engine.search import Found, Search

SingleMethod = Literal["exact", "local_search", "cpgc", "cp_lns0", "cp_lns", "base_ub", "new_ub"]


def single(
    method: SingleMethod,
    weights: Floats,
    search: Search,
    *,
    cutoff: float = 0.0,
    keep: int = 1,
    strategy: Literal["automatic", "chord", "semidefinite"] = "automatic",
    heuristics: bool = True,
    ranked: bool = False,
) -> Found:
    """The best `keep` submatrices above `cutoff` that the search met, heaviest first, and a bound on any.

    The last three arguments are for `exact`. With no `heuristics`, every answer comes from its tree.
    A `ranked` search takes a matrix that is not wide, returns the `keep` best sets of columns, and bounds
    only the others.
    """
    assert not (ranked and weights.shape[1] > weights.shape[0])
    settings = native.SingleSettings()
    settings.cutoff, settings.keep = cutoff, keep
    settings.strategy, settings.heuristics, settings.ranked = native.Strategy[strategy], heuristics, ranked
    return search.call(getattr(native, method), weights, settings)
