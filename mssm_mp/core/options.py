"""The options that state the problem and steer the search."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from mssm_mp.core.errors import InputError
from mssm_mp.core.flags import OptionGroup, option
from mssm_mp.core.limits import SizeLimits

MAX_K = 1_000
PROBLEMS = ("single", "disjoint", "cover")


@dataclass(frozen=True)
class Options(OptionGroup):
    """An option that only some methods honour defaults to None, which leaves the choice to the method."""

    k: int = option(1, int, "Find at most this many submatrices.", low=1, high=MAX_K)
    problem: str | None = option(
        None, str, "Whether submatrices may share cells. Default: disjoint.", choices=PROBLEMS
    )
    min_rows: int | None = option(None, int, "Fewest rows in a submatrix.", low=0)
    max_rows: int | None = option(None, int, "Most rows in a submatrix.", low=1)
    min_columns: int | None = option(None, int, "Fewest columns in a submatrix.", low=0)
    max_columns: int | None = option(None, int, "Most columns in a submatrix.", low=1)
    overlap_penalty: float | None = option(
        None, float, "For cover: what each further submatrix on a cell costs.", low=0
    )

    method: str = option("auto", str, "How to solve it.")
    time_limit: float = option(60.0, float, "Seconds for the whole solve.", low=0, endless=True)
    patience: float | None = option(None, float, "Stop after this many seconds with no better answer.", low=0)
    gap: float = option(1e-6, float, "Stop once (bound − objective) / bound is this small.", low=0, high=1)
    threads: int | None = option(None, int, "Most threads to use. Default: every core.", low=1, high=1024)
    seed: int = option(0, int, "Seed of every random choice.", low=0, high=2**31 - 1)

    backend: str | None = option(None, str, "The LP or MIP solver: highs (default), gurobi or scip.")
    tighten: bool = option(False, bool, "Use our strongest form of the formulation, not the thesis's.")
    max_model_size: int | None = option(None, int, "Raise the limit on a model's nonzeros.", low=1)
    solver_options: Any = option(None, list, "NAME=VALUE, passed to the back end as it is.")

    pricing: Any = option(None, str, "The pricing oracle: a built-in name, module:name or file.py:name.")
    master: Any = option(None, str, "The master problem: submatrix, column-set or first-order.")
    start: Any = option(None, str, "The first columns: greedy, local-search or none.")
    spread: Any = option(None, str, "How a group's dual reaches its cells: equal, proportional or none.")
    stabilisation: Any = option(None, str, "Dual stabilisation: none, smoothing or interior-point.")
    certificate: str | os.PathLike[str] | None = option(None, str, "Save the prices behind the bound here.")
    callback: Callable[..., Any] | None = option(None, None, "Sees each iteration of column generation.")
    progress: Callable[..., Any] | None = option(None, None, "Sees each new point of the trace.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.problem == "single" and self.k > 1:
            raise InputError(
                f"--problem single has one submatrix, but -k is {self.k}. Use disjoint or cover."
            )
        if self.overlap_penalty is not None and self.problem != "cover":
            raise InputError("--overlap-penalty needs submatrices that may overlap. Add --problem cover.")
        limits = self.limits
        for side, low, high in (
            ("rows", limits.min_rows, limits.max_rows),
            ("columns", limits.min_columns, limits.max_columns),
        ):
            if low > high:
                raise InputError(f"--min-{side} {low} is above --max-{side} {high}.")

    @property
    def limits(self) -> SizeLimits:
        return SizeLimits.of(self.min_rows, self.max_rows, self.min_columns, self.max_columns)

    @property
    def workers(self) -> int:
        """`threads`, with the default filled in."""
        return self.threads or available_cores()


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
