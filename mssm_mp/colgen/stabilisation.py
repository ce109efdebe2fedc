"""Which duals are priced. A master's own jump from corner to corner, and its columns are soon out of date."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from mssm_mp.colgen.duals import Duals
from mssm_mp.colgen.space import Space
from mssm_mp.core.parts import Part

_SMOOTHING = 0.7


class Stabiliser(Protocol):
    def __call__(self, duals: Duals, centre: Duals, /) -> Duals:
        """`duals` are the master's, and `centre` those with the lowest Lagrangian value so far.

        Any prices of at least 0 give a true bound. If they bring no column, the master's are priced too.
        """


def none(duals: Duals, centre: Duals) -> Duals:
    return duals


def smoothing(duals: Duals, centre: Duals) -> Duals:
    """Wentges's rule."""
    return duals.towards(centre, _SMOOTHING)


# Interior-point duals come from how the master is solved, and are then priced as they are.
INTERIOR_POINT = "interior-point"
STABILISERS = {
    "none": f"{__name__}:none",
    "smoothing": f"{__name__}:smoothing",
    INTERIOR_POINT: f"{__name__}:none",
}


def stabilised(rule: Part, space: Space, duals: Duals, centre: Duals) -> Duals:
    """The very same object where the rule changes nothing."""
    if rule.ours:
        return rule(duals, centre)
    shown = [replace(own, cells=space.turned_cells(own.cells).copy()) for own in (duals, centre)]
    chosen = rule(*shown)
    with rule.blamed("did not return Duals for this matrix"):
        cells = space.turned_cells(np.asarray(chosen.cells, dtype=np.float64))
        cuts = duals.cuts if chosen.cuts is None else np.asarray(chosen.cuts, dtype=np.float64)
        count = float(chosen.count)
    if cells.shape != duals.cells.shape or np.shape(cuts) != np.shape(duals.cuts):  # type: ignore[arg-type]
        raise rule.fault(f"returned prices of shape {np.shape(chosen.cells)}, not {shown[0].cells.shape}")
    if not all(
        (np.isfinite(part) & (part >= 0)).all() for part in (cells, np.array(count), cuts) if part is not None
    ):
        raise rule.fault("returned a price that is negative or not finite")
    return Duals(cells, count, cuts)
