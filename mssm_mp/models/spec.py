"""A model that is not built yet. Handed to a back end, it is built where the time limit can stop it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from mssm_mp.core.problem import Problem
from mssm_mp.models.table import FORMULATIONS


@dataclass(frozen=True)
class ModelSpec:
    formulation: str
    problem: Problem
    tighten: bool = False

    def build(self) -> Any:
        return FORMULATIONS[self.formulation].formulate(without_hopeless_cells(self.problem), self.tighten)


def without_hopeless_cells(problem: Problem, times: float = 1.0) -> Problem:
    """Forbids each cell that outweighs all the positive ones so many times, and so is in no optimal answer.

    A number such as −1e30 in a model would leave the other cells smaller than the solver's tolerances.
    """
    hopeless = problem.weights < -times * (problem.positive_sum or np.inf)
    return replace(problem, weights=np.where(hopeless, -np.inf, problem.weights))
