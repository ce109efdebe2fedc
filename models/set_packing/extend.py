"""The best two of five listed submatrices, where the first two exclude each other."""

from pathlib import Path

import pyomo.environ as pyo

import mssm_mp

matrix = mssm_mp.read(Path(__file__).parents[1] / "example.tsv")
listed = [
    ([0, 1, 3, 4], [1, 3, 4, 5]),
    ([2, 5], [2, 3]),
    ([0, 1, 2, 4, 5], [3]),
    ([0, 1, 3, 4], [4, 5]),
    ([1, 2], [1, 3]),
]
model = mssm_mp.models.set_packing(matrix, listed, k=2)

model.either = pyo.Constraint(expr=model.chosen[0] + model.chosen[1] <= 1)

result = mssm_mp.solve_model(model)
print(result)
