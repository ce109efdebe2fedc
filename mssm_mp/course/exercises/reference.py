"""The small matrices that the checks use, and their true values, found by listing every case."""

from itertools import product
from typing import Any

import numpy as np
from scipy.optimize import linprog

from mssm_mp.core.arrays import Floats
from mssm_mp.course.exercises.answers import require

# The matrix of notebooks 5 to 8.
EXAMPLE = np.array(
    [[6, -6, 6, 5, 1], [-5, 1, 2, 5, -2], [-2, -3, -3, 3, 6], [4, 6, -6, 5, 3], [4, -6, 2, -5, -2]],
    dtype=float,
)


def random_matrices(count: int, shape: tuple[int, int] = (5, 4), mean: float = 0.0) -> list[Floats]:
    """Return the same matrices on each call, so that a check always has the same outcome."""
    return list(np.random.default_rng(0).normal(mean, 1, (count, *shape)))


def subsets(size: int) -> Floats:
    """Return a row of 0s and 1s for each subset. The first is the empty one."""
    return np.array(list(product([0.0, 1.0], repeat=size)))


def submatrices(shape: tuple[int, ...]) -> Floats:
    """Return an array of 0s and 1s for each submatrix. The first is the empty one."""
    pairs = product(subsets(shape[0])[1:], subsets(shape[1])[1:])
    return np.array([np.zeros(shape), *(np.outer(rows, columns) for rows, columns in pairs)])


def weights(matrix: Floats, pool: Floats) -> Floats:
    return (pool * matrix).sum(axis=(1, 2))


def best_weight(matrix: Floats) -> float:
    return float(weights(matrix, submatrices(matrix.shape)).max())


def best_disjoint_pair(matrix: Floats, pool: Floats) -> float:
    """Return the weight of the best two submatrices of the pool that share no cell."""
    flat, own = pool.reshape(len(pool), -1), weights(matrix, pool)
    return float((own[:, None] + own)[flat @ flat.T == 0].max())


def lagrangian_bound(matrix: Floats, k: int, prices: Floats) -> float:
    return float(prices.sum()) + k * best_weight(matrix - prices)


def master_value(matrix: Floats, k: int, pool: Floats, uses: Floats | None = None) -> float:
    """Return the master's LP value. `uses` marks what each submatrix needs for itself. Default: its cells."""
    shared = (pool if uses is None else uses).reshape(len(pool), -1).T
    constraints = np.vstack([shared, np.ones(len(pool))])
    return -linprog(-weights(matrix, pool), A_ub=constraints, b_ub=[*np.ones(len(shared)), k]).fun


def model_value(model: Any) -> float:
    """Solve a student's Pyomo model with HiGHS."""
    import pyomo.environ as pyo

    require(isinstance(model, pyo.ConcreteModel), "The function must return a Pyomo model.")
    outcome = pyo.SolverFactory("highs").solve(model, load_solutions=False, options={"mip_rel_gap": 0})
    require(pyo.check_optimal_termination(outcome), "The model is infeasible or unbounded.")
    model.solutions.load_from(outcome)
    return float(pyo.value(next(model.component_data_objects(pyo.Objective, active=True))))
