"""The formulations as Pyomo models. They are built here and never solved: see `mssm_mp.solve_model`."""

from typing import TYPE_CHECKING

from mssm_mp.core.lazy import exports

if TYPE_CHECKING:
    from mssm_mp.models.builders import big_m, boolean, cover_mip, cover_miqcp, disjoint_mip, set_packing
    from mssm_mp.models.writer import write

__all__ = ["big_m", "boolean", "cover_mip", "cover_miqcp", "disjoint_mip", "set_packing", "write"]

__getattr__, __dir__ = exports(__name__, dict.fromkeys(__all__, "builders") | {"write": "writer"})
