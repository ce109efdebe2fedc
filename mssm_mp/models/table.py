"""The formulations by name, and how large each would be. Reading it does not load Pyomo."""

from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

import numpy as np

from mssm_mp.core.errors import InputError
from mssm_mp.core.problem import Problem

MAX_NONZEROS = 5_000_000


@dataclass(frozen=True)
class Formulation:
    name: str
    """Of its builder, and of its file in `formulations`."""
    problem: str
    method: str
    per_cell: Callable[[int], int]
    """The nonzeros that a cell brings to the plain form, for a given K."""
    per_row: int = 0
    """The nonzeros that a row brings, in each submatrix."""
    quadratic: bool = False

    def nonzeros(self, problem: Problem) -> int:
        """An estimate, made without building. The tightened form has at most about twice as many."""
        forbidden = int(np.isneginf(problem.weights).sum())
        per_cell = self.per_cell(problem.k) * problem.weights.size
        return per_cell + problem.k * (self.per_row * problem.shape[0] + 2 * forbidden)

    def check_size(self, problem: Problem, limit: int | None) -> None:
        check_size(self.method, self.nonzeros(problem), limit)

    def formulate(self, problem: Problem, tighten: bool) -> Any:
        from pyomo.common.gc_manager import PauseGC

        formulate = resolve_name(f"mssm_mp.models.formulations.{self.name}:formulate")
        # Python's collector would walk the growing model again and again.
        with PauseGC():
            return formulate(problem, tighten)


FORMULATIONS = {
    formulation.name: formulation
    for formulation in (
        Formulation("boolean", "single", "boolean", lambda k: 7),
        Formulation("big_m", "single", "big-m", lambda k: 1, per_row=6),
        Formulation("disjoint_mip", "disjoint", "mip", lambda k: 8 * k, per_row=4),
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
