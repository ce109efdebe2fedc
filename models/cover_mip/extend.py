"""Two submatrices that together cover at most twelve cells."""

from pathlib import Path

import pyomo.environ as pyo

import mssm_mp

matrix = mssm_mp.read(Path(__file__).parents[1] / "example.tsv")
model = mssm_mp.models.cover_mip(matrix, k=2)

model.small = pyo.Constraint(expr=sum(model.covered.values()) <= 12)

result = mssm_mp.solve_model(model)
print(result)
