"""The formulations by name, and how large each would be. Reading it does not load Pyomo."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from mssm_mp.core.errors import InputError
from mssm_mp.core.lazy import resolve
from mssm_mp.core.problem import Problem

MAX_NONZEROS = 5_000_000


@dataclass(frozen=True)
class Formulation:
    name: str
    """Of its builder, and of its file in `formulations`."""
    problem: str
    method: str
    per_cell: Callable[[int], int]
    """The nonzeros that a cell brings, for a given K. The tightened form has at most about as many."""
    quadratic: bool = False

    def nonzeros(self, problem: Problem) -> int:
        """An estimate, made without building."""
        forbidden = int(np.isneginf(problem.weights).sum())
        return problem.weights.size * self.per_cell(problem.k) + 2 * problem.k * forbidden

    def check_size(self, problem: Problem, limit: int | None) -> None:
        check_size(self.method, self.nonzeros(problem), limit)

    def formulate(self, problem: Problem, tighten: bool) -> Any:
        from pyomo.common.gc_manager import PauseGC

        formulate = resolve(f"mssm_mp.models.formulations.{self.name}:formulate")
        # Python's collector would walk the growing model again and again.
        with PauseGC():
            return formulate(problem, tighten)


FORMULATIONS = {
    formulation.name: formulation
    for formulation in (
        Formulation("boolean", "single", "boolean", lambda k: 7),
        Formulation("big_m", "single", "big-m", lambda k: 1),
        Formulation("disjoint_mip", "disjoint", "mip", lambda k: 8 * k),
        Formulation("cover_mip", "cover", "mip", lambda k: 9 * k + 1),
        Formulation("cover_miqcp", "cover", "miqcp", lambda k: 2 * k + 2, quadratic=True),
    )
}


def check_size(method: str, nonzeros: int, limit: int | None) -> None:
    limit = limit or MAX_NONZEROS
    if nonzeros > limit:
        raise InputError(
            f"The {method} model would have about {nonzeros:,} nonzeros, and the limit is {limit:,}. "
            "Use --method auto or local-search, which build no such model, or raise --max-model-size."
        )
