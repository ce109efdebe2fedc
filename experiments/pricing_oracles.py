"""Every built-in pricing oracle and one heuristic of a user's, on requests recorded from real matrices.

Usage: python experiments/pricing_oracles.py [oracles | accounts ...] [--tiny]
"""

import cProfile
import sys
import time
from pstats import Stats
from tempfile import TemporaryDirectory

import numpy as np
from common import header, named, row, run_parts, solved

import mssm_mp
from mssm_mp.pricing import PricingAnswer, chain, read_requests

TINY = "--tiny" in sys.argv
MATRICES = (
    ("heat_shock_2",) if TINY else ("alpha_factor", "elutriation", "1mM_menadione", "immigration_0.003")
)
# This is what one call may take in a run with the default time limit.
SECONDS = 2


def alternating(request):
    """From each column, take the best rows for the columns and the best columns for the rows, in turn."""
    weights, candidates = request.weights, []
    for first in range(weights.shape[1]):
        columns = [first]
        for _ in range(10):
            rows = np.flatnonzero(weights[:, columns].sum(axis=1) > 0)
            columns = np.flatnonzero(weights[rows].sum(axis=0) > 0)
        candidates.append((rows, columns))
    return PricingAnswer(candidates)


def oracles():
    with TemporaryDirectory() as folder:
        for entry in named(*MATRICES):
            # `colgen` stays at the root, so no request excludes a set, and every exact oracle can solve each.
            options = {"master": "first-order", "pricing": "exact", "threads": 1, "time_limit": 600}
            solved(entry, k=4, method="colgen", record_pricing=folder, **options)
        requests = list(read_requests(folder))
    built_in = ["exact", "auto", "cpgc", "greedy", "local-search", "mip"]
    pricing = [*built_in, alternating, chain(alternating, "exact")]
    table = mssm_mp.replay(requests, pricing, time_limit=SECONDS)
    print(f"{len(requests)} requests, of which {table.improvable[0]} are improvable\n")
    header("oracle", "seconds", "quality", "improved", "bounds", "false bounds", "timeouts")
    for own in table.itertuples():
        counts = (own.improved, own.bounds, own.false_bounds, own.timeouts)
        row(f"`{own.pricing}`", f"{own.seconds:.3g}", f"{own.quality:.3f}", *counts)


def accounts():
    """The accounts' share of a run's CPU time. It is too high, as a profiler slows small functions most."""
    header("matrix", "method", "iterations", "share of the run")
    for entry in named(*MATRICES):
        for method in ("colgen", "branch-and-price"):
            profile = cProfile.Profile(time.process_time)
            options = {"k": 4, "method": method, "time_limit": 2 if TINY else 5, "threads": 1}
            result = profile.runcall(solved, entry, **options)
            stats = Stats(profile)
            spent = sum(map(_accounting_seconds, stats.stats.items()))
            row(entry.name, method, result.stats["iterations"], f"{spent / stats.total_tt:.2%}")


def _accounting_seconds(item):
    (file, _, function), (_, _, own, with_callees, _) = item
    if file.endswith("accounts.py") or function in ("_root_iteration_ended", "node_ended"):
        return with_callees
    return own if file.endswith(("timed_master.py", "contextlib.py")) else 0.0


if __name__ == "__main__":
    run_parts({"oracles": oracles, "accounts": accounts}, [name for name in sys.argv[1:] if name != "--tiny"])
