"""The exact method for one submatrix, beside CPGC and the big-M model.

Usage: python experiments/one_submatrix.py [PART ...]

The parts are proofs, rivals, kernels, cuts, products, prices and planted.
"""

import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from common import best_known, geometric_mean, header, named, outcome, row, run_parts, solved

import mssm_mp
from mssm_mp import engine
from mssm_mp.backends.search import prepare
from mssm_mp.core.budget import Budget
from mssm_mp.core.options import Options, Weighting
from mssm_mp.core.problem import Problem
from mssm_mp.core.run import Run
from mssm_mp.data.weights import weigh
from mssm_mp.methods.cell_prices import bound_by_cell_prices
from mssm_mp.methods.local_search import improve

RIVAL_SECONDS = 5
RIVALS = {
    "cpgc": {"method": "cpgc"},
    **{name: {"method": "big-m", "backend": name} for name in ("highs", "scip", "gurobi")},
}


def rival(entry, options):
    try:
        if "backend" in options:
            prepare(options["backend"])  # Starting the solver's process is not charged to it.
        return solved(entry, time_limit=RIVAL_SECONDS, threads=2, **options)
    except mssm_mp.SolverError:
        return None


def proofs():
    """The value after 1 s, and up to 60 s for the proof."""
    known, found_at_once, proved = best_known("single"), 0, 0
    header("matrix", "value", "`exact`")
    for entry in mssm_mp.data.data_sets():
        quick = solved(entry, time_limit=1, threads=2)
        exact = quick if quick.status == "optimal" else solved(entry, time_limit=60, threads=2)
        found_at_once += quick.objective >= max(exact.objective, known.get(entry.file, 0)) * (1 - 1e-8)
        proved += exact.status == "optimal"
        if exact is not quick:
            row(entry.name, f"{exact.objective:.7g}", outcome(exact))
    print(f"\nbest known value within 1 s: {found_at_once}; proved: {proved}, those not listed within 1 s")


def rivals():
    pairs = {name: [] for name in RIVALS}
    header("matrix", "shape", "`exact`", "`cpgc`", "HiGHS", "SCIP", "Gurobi")
    for entry in mssm_mp.data.data_sets():
        exact = rival(entry, {"method": "exact"})
        others = {name: rival(entry, options) for name, options in RIVALS.items()}
        for name, other in others.items():
            if other:
                pairs[name].append((exact, other))
                assert max(exact.objective, other.objective) * (1 - 1e-6) <= min(exact.bound, other.bound)
        cells = [outcome(result) if result else "refused" for result in (exact, *others.values())]
        row(entry.name, "{} × {}".format(*entry.shape), *cells)

    for name, own in pairs.items():
        both = [
            other.seconds / exact.seconds for exact, other in own if other.status == exact.status == "optimal"
        ]
        print(
            f"{name}: both prove {len(both)}, and exact is {geometric_mean(both):.0f} times faster on those"
        )
    # A run that hits the limit counts as the limit.
    slow = [other.seconds / exact.seconds for exact, other in pairs["cpgc"] if other.seconds > 0.05]
    print(
        f"cpgc needs over 50 ms on {len(slow)}, and exact is {geometric_mean(slow):.1f} times faster on those"
    )


def kernels():
    """Seconds to the proof, on searches that take about a second or more."""
    settings = [("scalar", 1), ("avx2", 1), ("avx512", 1), ("avx512", 2)]
    header("matrix", *(f"{name}, {threads}" for name, threads in settings))
    for entry in named("laiho-2007", "nutt-2003-v1", "shipp-2002-v1"):
        times = []
        for name, threads in settings:
            os.environ["MSSM_MP_SIMD"] = name
            times.append(
                min(solved(entry, threads=threads).seconds for _ in range(1 if name == "scalar" else 3))
            )
        row(entry.name, *(f"{seconds:.2f} s ({times[0] / seconds:.1f}×)" for seconds in times))
    del os.environ["MSSM_MP_SIMD"]


def weights_of(entry):
    return weigh(mssm_mp.data.load(entry.name), Weighting(**entry.weighting)).values


def cuts(seconds=60):
    """`exact` with and without the cell cuts, on the human matrices."""
    header("matrix", "shape", "without the cuts", "`exact`")
    for entry in mssm_mp.data.data_sets("human"):
        weights, cells = weights_of(entry), []
        for strategy in ("semidefinite", "automatic"):
            budget = Budget(seconds)
            found = engine.single(
                "exact", weights, engine.Search(budget, gap=1e-6, threads=2), strategy=strategy
            )
            gap = 1 - found.blocks[0].weight(weights) / found.bound
            cells.append(f"{budget.elapsed():.3g} s" if found.complete else f"gap {gap:.1%}")
        row(entry.name, "{} × {}".format(*entry.shape), *cells)


def fastest(work, repeats=3):
    """The least CPU time of several calls, and what the last one returned."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


def products():
    """The relaxation with cell cuts beside NumPy's float32 product, on one thread.

    Only a step's three matrix products count as its work, but the time also holds the pass over the cells,
    the set-up and the proof. Run it with OPENBLAS_NUM_THREADS=1.
    """
    square = np.ones((1500, 1500), dtype=np.float32)
    peak = 2 * len(square) ** 3 / fastest(lambda: square @ square)[0]
    header("matrix", "rank", "GFLOP/s", "NumPy's GFLOP/s", "share")
    for entry in named("armstrong-2002-v2", "gordon-2002", "yeoh-2002-v1"):
        first_round = partial(engine.cell_prices, weights_of(entry), 1, engine.Search(node_limit=1))
        seconds, priced = fastest(first_round)
        speed = 6 * priced.prices.size * priced.rank * priced.steps / seconds
        row(entry.name, priced.rank, f"{speed / 1e9:.1f}", f"{peak / 1e9:.1f}", f"{speed / peak:.0%}")


def prices(seconds=30):
    """Four disjoint submatrices: local search, then cell prices and a tree, with no column generation."""
    gaps = []
    header("matrix", "value", "seconds", "gap")
    for entry in mssm_mp.data.data_sets("human"):
        run = Run(Problem(weights_of(entry), "disjoint", 4), Options(time_limit=seconds, threads=2))
        improve(run, run.budget.part(0.1))
        bound_by_cell_prices(run, run.budget)
        row(entry.name, f"{run.objective:.7g}", f"{run.budget.elapsed():.1f}", f"{run.gap:.1%}")
        if entry.name not in ("nutt-2003-v3", "yeoh-2002-v1"):
            gaps.append(run.gap)
    print(f"\nnutt-2003-v3 and yeoh-2002-v1 aside: median {np.median(gaps):.1%}, worst {max(gaps):.1%}")


def solve_planted(rows, p, seconds):
    made = mssm_mp.data.generate("single", rows=rows, columns=1000, p=p, seed=0)
    result = mssm_mp.solve(made.values, time_limit=seconds, threads=2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return (
        f"{result.objective / made.implanted_value:.4f}",
        outcome(result),
        f"{peak / made.values.nbytes:.2f}",
    )


def planted():
    """The generator of §2.4.2. Each solve has a process of its own, for the peak of memory."""
    header("rows", "p", "limit", "value / implanted", "proof", "peak memory / matrix")
    for case in [(10_000, p, limit) for p in (0.05, 0.3, 0.7) for limit in (2, 10)] + [(60_000, 0.3, 20)]:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            row(*case, *pool.submit(solve_planted, *case).result())


if __name__ == "__main__":
    parts = (proofs, rivals, kernels, cuts, products, prices, planted)
    run_parts({part.__name__: part for part in parts}, sys.argv[1:])
