"""The options that turn a file into a matrix, and a matrix into weights."""

from collections.abc import Sequence
from dataclasses import dataclass

from mssm_mp.core.errors import InputError
from mssm_mp.core.flags import OptionGroup, option

TRANSFORMS = ("none", "log2", "log2-median", "zscore", "rank", "rbf")


@dataclass(frozen=True)
class Reading(OptionGroup):
    transpose: bool = option(False, bool, "Swap rows and columns after reading.")
    na_values: Sequence[str] | None = option(None, list, "A further spelling of a missing cell.")


@dataclass(frozen=True)
class Weighting(OptionGroup):
    transform: str = option("none", str, "Applied to each row, before the threshold.", choices=TRANSFORMS)
    low: bool = option(False, bool, "Look for low values: negate after the transform.")
    threshold: float | None = option(None, float, "Subtract this from every cell. Default: 0.")
    percentile: float | None = option(None, float, "Subtract this percentile of the cells.", low=0, high=100)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.threshold is not None and self.percentile is not None:
            raise InputError("--threshold and --percentile both say what to subtract. Give one of them.")
