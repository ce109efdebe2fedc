"""Readers, transforms, generators and named data sets."""

from typing import TYPE_CHECKING

from mssm_mp.core.lazy import exports

if TYPE_CHECKING:
    from mssm_mp.data.generators import generate
    from mssm_mp.data.named import data_sets, load

__all__ = ["data_sets", "generate", "load"]

__getattr__, __dir__ = exports(__name__, {"data_sets": "named", "generate": "generators", "load": "named"})
