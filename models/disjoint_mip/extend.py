"""Two submatrices that do not even share a column."""

from pathlib import Path

import pyomo.environ as pyo

import mssm_mp

matrix = mssm_mp.read(Path(__file__).parents[1] / "example.tsv")
model = mssm_mp.models.disjoint_mip(matrix, k=2)

model.once = pyo.Constraint(model.J, rule=lambda m, j: sum(m.column[k, j] for k in m.K) <= 1)

result = mssm_mp.solve_model(model)
print(result)
