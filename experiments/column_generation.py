"""Branch-and-price on the public matrices, and the parts of column generation side by side.

Usage: python experiments/column_generation.py [proofs | parts ...]
"""

import sys
from itertools import product

from common import header, named, outcome, row, run_parts, solved

import mssm_mp


def proofs():
    yeast = mssm_mp.data.data_sets("yeast")
    immigration = [
        entry for entry in mssm_mp.data.data_sets("tables") if entry.name.startswith("immigration")
    ]
    cases = [(entry, 4) for entry in yeast + immigration + named("nutt-2003-v3")] + [
        (entry, 8) for entry in yeast[:4]
    ]
    header("matrix", "K", "value", "root gap", "nodes", "`branch-and-price`")
    for entry, k in cases:
        result = solved(entry, k=k, method="branch-and-price", time_limit=60, threads=2)
        root_gap = 1 - result.objective / result.stats["root_bound"]
        row(
            entry.name,
            k,
            f"{result.objective:.7g}",
            f"{root_gap:.2%}",
            result.stats["nodes"],
            outcome(result),
        )


def attempt(entry, **options):
    try:
        return outcome(solved(entry, k=4, time_limit=5, threads=2, **options))
    except mssm_mp.SolverError:
        return "refused"


def parts():
    """K = 4 in 5 s. The root proves both matrices, and the smaller fits Gurobi's free licence."""
    small, large = named("immigration_0.003") + named("elutriation")
    header("method", "master", "oracle", "stabilisation", "small, HiGHS", "small, Gurobi", "large, HiGHS")
    runs = [(small, "highs"), (small, "gurobi"), (large, "highs")]
    masters, stabilisers = ("submatrix", "column-set", "first-order"), ("none", "smoothing", "interior-point")
    for master, oracle, stabiliser in product(masters, ("cpgc", "auto"), stabilisers):
        if (master, stabiliser) != ("first-order", "interior-point"):
            options = {"method": "colgen", "master": master, "pricing": oracle, "stabilisation": stabiliser}
            row("colgen", master, oracle, stabiliser, *(attempt(e, backend=b, **options) for e, b in runs))
    for method in ("mip", "branch-and-price"):
        row(method, "", "", "", *(attempt(entry, backend=backend, method=method) for entry, backend in runs))


if __name__ == "__main__":
    run_parts({"proofs": proofs, "parts": parts}, sys.argv[1:])
