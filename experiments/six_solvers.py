"""The big-M model on all six solvers, with the same matrices and the same settings.

Run it as `python experiments/six_solvers.py [SECONDS]`. It prints a Markdown table. A cell shows the seconds
and the nodes of a proof, or else the gap that was left.
"""

import sys

import numpy as np
import pandas as pd
from common import header, outcome, row

import mssm_mp
from mssm_mp.backends.table import BACKENDS
from mssm_mp.core.text import counted

# The largest of these still fits Gurobi's free licence.
SHAPES = ((12, 8), (24, 10), (40, 12), (100, 16))


def cell(run):
    if run.status == "failed":
        print(f"{run.backend}: {run.error}", file=sys.stderr)
        return "failed"
    return outcome(run.result) + (f", {counted(int(run.nodes), 'node')}" if run.status == "optimal" else "")


def main(limit):
    matrices = [np.random.default_rng(0).normal(-0.3, 1, shape) for shape in SHAPES]
    keywords = {"method": "big-m", "backend": list(BACKENDS), "threads": 1, "time_limit": limit}
    tables = [mssm_mp.compare(matrix, **keywords) for matrix in matrices]
    for matrix, table in zip(matrices, tables, strict=True):
        best = mssm_mp.solve(matrix).objective
        assert (table["bound"].dropna() >= best * (1 - 1e-6)).all(), "a solver gave a false bound"
    header("back end", "version", *(f"{rows} × {columns}" for rows, columns in SHAPES))
    for backend, runs in pd.concat(tables).groupby("backend", sort=False):
        row(f"`{backend}`", next(iter(runs["solver_version"].dropna()), "-"), *map(cell, runs.itertuples()))


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 30.0)
