"""Describes a model that the solver's process will build, so that the time limit can stop the building."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from mssm_mp.core.problem import Problem
from mssm_mp.models.table import FORMULATIONS

if TYPE_CHECKING:
    import pyomo.core as pyo


@dataclass(frozen=True)
class ModelSpec:
    formulation: str
    problem: Problem
    tighten: bool = False

    def build(self) -> "pyo.ConcreteModel":
        return FORMULATIONS[self.formulation].formulate(
            forbid_very_negative_cells(self.problem), self.tighten
        )


def forbid_very_negative_cells(problem: Problem, times: float = 1.0) -> Problem:
    """Forbid each cell whose weight is below −`times` × the sum of all positive cells.

    Such a cell is in no optimal solution. Left in the model, a number such as −1e30 would make the other
    cells smaller than the solver's tolerances.
    """
    very_negative = problem.weights < -times * (problem.positive_sum or np.inf)
    return replace(problem, weights=np.where(very_negative, -np.inf, problem.weights))
