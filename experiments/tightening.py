"""Each formulation plain and tightened: the bound of its relaxation, and the time to a proof.

Run it as `python experiments/tightening.py [SECONDS]`. It prints a Markdown table.
"""

import sys

import numpy as np

import mssm_mp
from mssm_mp import models
from mssm_mp.backends.search import prepare

SEEDS = (0, 1, 2)


def packing(weights, k, tighten):
    """Over each set of columns, with the rows that gain from it."""
    sets = [np.flatnonzero(bits) for bits in np.ndindex(*[2] * weights.shape[1])]
    listed = [(np.flatnonzero(weights[:, columns].sum(axis=1) > 0), columns) for columns in sets]
    return models.set_packing(weights, [pair for pair in listed if len(pair[0])], k, tighten=tighten)


# The shapes are such that the plain form takes a few seconds.
CASES = {
    "boolean": (models.boolean, (16, 10), 1, "highs"),
    "big_m": (models.big_m, (24, 10), 1, "highs"),
    "disjoint_mip": (models.disjoint_mip, (8, 6), 2, "highs"),
    "cover_mip": (models.cover_mip, (8, 6), 2, "highs"),
    "cover_miqcp": (models.cover_miqcp, (8, 6), 2, "scip"),
    "set_packing": (packing, (60, 8), 3, "highs"),
}


def measure(model, backend, limit):
    """The relaxation over the best answer, the seconds, the nonzeros, and whether it was proved."""
    prepare(backend)
    result = mssm_mp.solve_model(model, backend, time_limit=limit, threads=1)
    try:
        root = mssm_mp.solve_model(model, backend, relax=True, time_limit=limit, threads=1).value
    except mssm_mp.SolverError:  # The quadratic model's relaxation is not convex, and may be as hard as it.
        root = np.nan
    return root / result.objective, result.seconds, result.stats["nonzeros"], result.status == "optimal"


def main(limit):
    print("| formulation | matrix | K | back end | root bound / optimum | seconds | nonzeros | proved |")
    print("|---" * 8 + "|")
    for name, (build, shape, k, backend) in CASES.items():
        matrices = [np.random.default_rng(seed).normal(-0.3, 1, shape) for seed in SEEDS]
        plain, tight = (
            np.mean([measure(build(w, k=k, tighten=tighten), backend, limit) for w in matrices], axis=0)
            for tighten in (False, True)
        )
        forms = (".2f", ".2f", ",.0f", ".0%")
        cells = [f"{a:{form}} → {b:{form}}" for a, b, form in zip(plain, tight, forms, strict=True)]
        print(f"| `{name}` | {shape[0]} × {shape[1]} | {k} | {backend} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 20.0)
