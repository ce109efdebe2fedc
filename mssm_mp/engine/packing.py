"""Steps of the first-order method for the column-set master."""

from collections.abc import Sequence
from dataclasses import dataclass

from mssm_mp.core.arrays import Floats
from mssm_mp.engine.loader import native

PADDING: int = native.PADDING


@dataclass
class PackingPoint:
    """Each line of `shares` and `prices` runs over the matrix's rows, padded to a multiple of PADDING."""

    shares: Floats
    """For each set, how much of each row it takes."""
    levels: Floats
    """How much of each set is used."""
    prices: Floats
    """For each column."""
    count_price: float


def improve_packing(
    point: PackingPoint,
    weights: Floats,
    caps: Floats,
    masses: Floats,
    sets: Sequence[Sequence[int]],
    *,
    fixed: int,
    free: int,
    steps: int,
) -> None:
    """Moves `point` towards the optimum. The first `fixed` sets are in use; the others share `free`."""
    assert weights.shape == caps.shape == point.prices.shape
    assert point.shares.shape == (len(sets), len(masses)) == (len(point.levels), weights.shape[1])
    assert len(masses) % PADDING == 0
    # The binding would silently work on a copy of any other array.
    assert all(array.flags.c_contiguous for array in (point.shares, point.levels, point.prices))
    point.count_price = native.improve_packing(
        weights,
        caps,
        masses,
        sets,
        fixed,
        free,
        point.shares,
        point.levels,
        point.prices,
        point.count_price,
        steps,
    )
