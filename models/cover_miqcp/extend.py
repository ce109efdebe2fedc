"""Two submatrices with at least three columns in common. It needs SCIP or Gurobi."""

from pathlib import Path

import pyomo.environ as pyo

import mssm_mp

matrix = mssm_mp.read(Path(__file__).parents[1] / "example.tsv")
model = mssm_mp.models.cover_miqcp(matrix, k=2)

model.alike = pyo.Constraint(expr=sum(model.column[0, j] * model.column[1, j] for j in model.J) >= 3)

result = mssm_mp.solve_model(model)
print(result)
