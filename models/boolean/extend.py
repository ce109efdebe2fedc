"""The heaviest submatrix that holds at most one negative cell."""

from pathlib import Path

import pyomo.environ as pyo

import mssm_mp

matrix = mssm_mp.read(Path(__file__).parents[1] / "example.tsv")
model = mssm_mp.models.boolean(matrix)

negative = [model.cell[i, j] for i, j in model.cell if matrix.values[i, j] < 0]
model.nearly_pure = pyo.Constraint(expr=sum(negative) <= 1)

result = mssm_mp.solve_model(model)
print(result)
