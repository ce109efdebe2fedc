"""The heaviest submatrix with no more rows than columns, and at most three of those."""

from pathlib import Path

import pyomo.environ as pyo

import mssm_mp

matrix = mssm_mp.read(Path(__file__).parents[1] / "example.tsv")
model = mssm_mp.models.big_m(matrix)

model.few = pyo.Constraint(expr=sum(model.column.values()) <= 3)
model.wide = pyo.Constraint(expr=sum(model.row.values()) <= sum(model.column.values()))

result = mssm_mp.solve_model(model)
print(result)
