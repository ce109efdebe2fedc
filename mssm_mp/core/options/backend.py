"""The options of the methods that build a model and give it to a solver."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from mssm_mp.core.options.declaration import OptionGroup, option


@dataclass(frozen=True)
class BackendOptions(OptionGroup):
    backend: str | None = option(
        None, str, "The LP or MIP solver: highs (default), gurobi or scip.", axis=True
    )
    solver_options: Mapping[str, object] | Sequence[str] | None = option(
        None, list, "NAME=VALUE, passed to the back end as it is."
    )


@dataclass(frozen=True)
class ModelOptions(OptionGroup):
    tighten: bool = option(
        False, bool, "Use our strongest form of the formulation, not the thesis's.", axis=True
    )
    max_model_size: int | None = option(None, int, "Raise the limit on a model's nonzeros.", low=1)
