"""The options that turn a matrix into weights."""

from __future__ import annotations

from dataclasses import dataclass

from mssm_mp.core.errors import InputError
from mssm_mp.core.options.declaration import OptionGroup, option

TRANSFORMS = ("none", "log2", "log2-median", "zscore", "rank", "rbf")
MISSING = ("zero", "forbid", "error")


@dataclass(frozen=True)
class Weighting(OptionGroup):
    transform: str = option("none", str, "Applied to each row, before the threshold.", choices=TRANSFORMS)
    pseudocount: float | None = option(None, float, "Add this to every cell before taking logs.", low=0)
    low: bool = option(False, bool, "Look for low values: negate after the transform.")
    threshold: float | None = option(None, float, "Subtract this from every cell. Default: 0.")
    percentile: float | None = option(None, float, "Subtract this percentile of the cells.", low=0, high=100)
    missing: str = option("zero", str, "What becomes of a missing cell. Default: zero.", choices=MISSING)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.threshold is not None and self.percentile is not None:
            raise InputError("--threshold and --percentile both say what to subtract. Give one of them.")
        if self.pseudocount is not None and not self.takes_logs:
            raise InputError("--pseudocount is added before a log. Add --transform log2 or log2-median.")

    @property
    def takes_logs(self) -> bool:
        return self.transform.startswith("log2")
