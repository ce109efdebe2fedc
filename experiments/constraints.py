"""The tables of docs/constraints.md. Run `python experiments/constraints.py [built-in] [budget]`."""

import sys

import pyomo.environ as pyo
from common import header, outcome, row, run_parts, solved

import mssm_mp

SECONDS = 10
BUDGET = 150


def within_budget(submatrix):
    """The rows cost 1, 2, 3, 4, 5, 1, 2 and so on. About 50 of them fit, where hundreds would pay."""
    cost = sum((1 + i % 5) * submatrix.row[i] for i in submatrix.row)
    submatrix.budget = pyo.Constraint(expr=cost <= BUDGET)


def built_in():
    header("matrix", "`--contiguous`", "`--exclusive columns`")
    for entry in mssm_mp.data.data_sets("yeast"):
        kinds = {"contiguous": True}, {"exclusive": "columns"}
        row(entry.name, *(outcome(solved(entry, k=4, time_limit=SECONDS, **kind)) for kind in kinds))


def budget():
    header("matrix", "`auto`: value", "`auto`: proof", "`mip`: value", "`mip`: proof")
    for entry in mssm_mp.data.data_sets("yeast"):
        results = [
            solved(entry, k=3, method=method, constraints=within_budget, time_limit=SECONDS)
            for method in ("auto", "mip")
        ]
        row(
            entry.name, *(cell for result in results for cell in (f"{result.objective:.2f}", outcome(result)))
        )


if __name__ == "__main__":
    run_parts({"built-in": built_in, "budget": budget}, sys.argv[1:])
