"""Sets `discover` beside UnPaSt, k-means and our other rivals, in recovery, false alarms and time.

Usage: python experiments/discovery.py [rivals] [noise] [speed]

UnPaSt is no dependency of mssm-mp, and needs an older NumPy. Install it in an environment of its own, and
name that environment's Python in UNPAST_PYTHON. METHODS, a list with commas, runs only those methods.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from common import header, row, run_parts
from discovery_inputs import NOISE, planted, recovery, tumours
from sklearn.cluster import KMeans

import mssm_mp
from mssm_mp.comparison.rivals.run import find_rival
from mssm_mp.data.transforms import zscore

K = 10
# Rows, columns, markers of each group, and whether other rows are correlated.
PLANTED = [
    *((2000, 200, markers, correlated) for correlated in (False, True) for markers in (5, 20, 100)),
    (1000, 60, 10, False),
    (5000, 100, 5, True),
    (500, 400, 5, False),
]
UNPAST = """
import json, sys, time
from unpast.run_unpast import unpast
started = time.perf_counter()
found = unpast(sys.argv[1], out_dir=sys.argv[2])
columns = [[int(name[1:]) for name in samples] for samples in found.get("samples", [])]
print(json.dumps([columns, time.perf_counter() - started]))
"""


def logged(values):
    """The rivals do not prepare their input, so they get the tumours in log2."""
    return np.log2(values) if values.min() > 0 else values


def timed(method):
    def run(values, groups):
        started = time.perf_counter()
        return method(values, groups), time.perf_counter() - started

    return run


@timed
def discover(values, groups):
    return [submatrix.columns for submatrix in mssm_mp.discover(values).submatrices]


@timed
def k_means(values, groups):
    labels = KMeans(len(groups), n_init=10, random_state=0).fit_predict(zscore(logged(values)).T)
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]


def rival(name, values, groups):
    return [columns for _, columns in find_rival(name).function(logged(values), K, 0)]


def unpast(values, groups):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.tsv")
        pd.DataFrame(logged(values)).add_prefix("s").add_prefix("g", axis=0).to_csv(path, sep="\t")
        command = [os.environ["UNPAST_PYTHON"], "-c", UNPAST, path, Path(folder, "out")]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def methods():
    known = {"discover": discover, "k-means": k_means}
    known |= {name: timed(partial(rival, name)) for name in ("isa", "qubic", "spectral")}
    known |= {"unpast": unpast} if "UNPAST_PYTHON" in os.environ else {}
    return {name: known[name] for name in os.environ.get("METHODS", ",".join(known)).split(",")}


def rivals():
    rng = np.random.default_rng(0)
    real = list(tumours())
    families = {
        "planted": [(str(shape), *planted(*shape, seed=seed)) for seed, shape in enumerate(PLANTED)],
        "tumours": real,
        "shuffled": [(name, rng.permuted(values, axis=1), groups) for name, values, groups in real],
    }
    runs = []
    for name, method in methods().items():
        for family, matrices in families.items():
            for matrix, values, groups in matrices:
                found, seconds = method(values, groups)
                first, every = recovery(found[:K], groups), recovery(found, groups)
                runs.append((name, family, matrix, first, every, len(found) > 0, seconds))
                print(*runs[-1], sep="\t", file=sys.stderr, flush=True)
    table = pd.DataFrame(runs, columns=["method", "family", "matrix", "first", "all", "any", "seconds"])

    header(
        "method", "planted", "tumours", "tumours, all that it finds", "false alarms", "seconds on the tumours"
    )
    for name, own in table.groupby("method", sort=False):
        made, true, shuffled = (own[own.family == family] for family in families)
        recoveries = (f"{figure.mean():.2f}" for figure in (made["first"], true["first"], true["all"]))
        row(name, *recoveries, f"{shuffled['any'].sum()} of {len(shuffled)}", f"{true.seconds.sum():.0f}")
    each = table[table.family != "shuffled"].pivot(index="matrix", columns="method", values="first")
    print()
    header("matrix", *each.columns)
    for matrix, figures in each.iterrows():
        row(matrix, *(f"{figure:.2f}" for figure in figures))


def noise():
    repeats = {(8, 6): 100, (300, 30): 50, (2000, 40): 10}
    header("noise", *(f"{rows:,} × {columns}" for rows, columns in repeats))
    for number, (name, make) in enumerate(NOISE.items()):
        alarms = []
        for shape, count in repeats.items():
            matrices = (make(np.random.default_rng([number, seed]), shape) for seed in range(count))
            found = (mssm_mp.discover(matrix, seed=seed) for seed, matrix in enumerate(matrices))
            alarms.append(f"{sum(bool(one.submatrices) for one in found)} of {count}")
        row(name, *alarms)


def speed():
    header("matrix", "seconds", "processor seconds", "submatrices", "recovery")
    for shape in ((2000, 200), (20_000, 500)):
        values, groups = planted(*shape, markers=20, correlated=True)
        started = time.process_time()
        found, seconds = discover(values, groups)
        used = time.process_time() - started
        row(shape, f"{seconds:.1f}", f"{used:.1f}", len(found), f"{recovery(found, groups):.2f}")


if __name__ == "__main__":
    warnings.simplefilter("ignore", mssm_mp.MssmWarning)
    run_parts({"rivals": rivals, "noise": noise, "speed": speed}, sys.argv[1:])
