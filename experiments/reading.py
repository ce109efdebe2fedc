"""Times `mssm_mp.read` against `pandas.read_csv`, and measures the memory of a read and of a solve.

The form `single-cell` reads the most variable genes of a large 10x file.
Each measurement runs in a process of its own. Usage: python experiments/reading.py [FORM ...]
"""

import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd

from mssm_mp import read, solve

ROWS, COLUMNS = 60_000, 500
GENES, CELLS, TOP_ROWS = 20_000, 100_000, 2_000
# For each form: the decimals kept, the share of cells missing, how pandas writes it and how it reads it.
FORMS = {
    "tabs": (4, 0, {"sep": "\t"}, {"sep": "\t"}),
    "counts": (0, 0, {"sep": "\t", "float_format": "%d"}, {"sep": "\t"}),
    "quoted-missing": (4, 0.02, {"quoting": 2}, {}),
    "decimal-comma": (4, 0, {"sep": ";", "decimal": ","}, {"sep": ";", "decimal": ","}),
    "spaces": (4, 0, {"sep": " "}, {"sep": r"\s+"}),
    "all-digits": (None, 0, {}, {}),
}


def write(path, decimals, missing, settings):
    """The same thousand rows under new names, since writing is far slower than reading."""
    rng = np.random.default_rng(0)
    values = rng.lognormal(2, 1.5, (1000, COLUMNS))
    values[rng.random(values.shape) < missing] = np.nan
    frame = pd.DataFrame(values if decimals is None else values.round(decimals))
    text = frame.add_prefix("s").add_prefix("gene@", axis=0).to_csv(index_label="gene", **settings)
    if missing:
        text = text.replace('""', "NA")
    header, _, body = text.partition("\n")
    with path.open("w") as file:
        print(header, file=file)
        file.writelines(body.replace("@", f"{copy}_") for copy in range(ROWS // 1000))


def peak_bytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def load(path, settings):
    """Seconds, and the whole process's peak in matrices."""
    started = time.perf_counter()
    table = read(path) if settings is None else pd.read_csv(path, index_col=0, **settings)
    seconds = time.perf_counter() - started
    assert table.shape == (ROWS, COLUMNS)
    return seconds, peak_bytes() / (8 * ROWS * COLUMNS)


def solve_peak():
    values = np.random.default_rng(0).lognormal(size=(ROWS, 2 * COLUMNS))
    solve(values, transform="log2-median", percentile=75, time_limit=5)
    return peak_bytes() / values.nbytes


def write_single_cell(path):
    """A 10x file in which 3% of the cells are not zero. The same 1,000 cells repeat, to save time."""
    import h5py
    from scipy import sparse

    rng = np.random.default_rng(0)
    part = sparse.csc_array(rng.random((GENES, 1000)) < 0.03)
    part.data = rng.geometric(0.4, part.nnz).astype(np.int32)
    counts = sparse.hstack([part] * (CELLS // 1000), format="csc")
    with h5py.File(path, "w") as file:
        for name in ("data", "indices", "indptr", "shape"):
            file[f"matrix/{name}"] = getattr(counts, name)
        file["matrix/barcodes"] = [f"cell{j}" for j in range(CELLS)]
        file["matrix/features/name"] = [f"gene{i}" for i in range(GENES)]


def load_single_cell(path):
    started = time.process_time()
    rows, columns = read(path, top_rows=TOP_ROWS).shape
    seconds = time.process_time() - started
    return f"{rows:,} × {columns:,} in {seconds:.1f} CPU s, peak {peak_bytes() / 1e9:.1f} GB"


def single_cell():
    with tempfile.TemporaryDirectory() as folder:
        apart(write_single_cell, Path(folder, "cells.h5"))
        return apart(load_single_cell, Path(folder, "cells.h5"))


def apart(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def compare(form):
    decimals, missing, writing, reading = FORMS[form]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "matrix.txt")
        write(path, decimals, missing, writing)
        (ours, our_peak), (theirs, their_peak) = apart(load, path, None), apart(load, path, reading)
    return (
        f"{ours:.2f} s against pandas's {theirs:.2f} s, a ratio of {ours / theirs:.2f}; "
        f"peak {our_peak:.2f} matrices against {their_peak:.2f}"
    )


def help_seconds():
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "mssm_mp", "--help"], capture_output=True, check=True)
    return time.perf_counter() - started


def main(names):
    for name in names:
        if name == "help":
            print(f"--help: {np.median([help_seconds() for _ in range(9)]):.2f} s")
        elif name == "single-cell":
            print(f"single-cell, of {GENES:,} × {CELLS:,}: {single_cell()}")
        elif name == "solve":
            print(f"solve on {ROWS:,} × {2 * COLUMNS:,}: peak {apart(solve_peak):.2f} matrices")
        else:
            print(f"{name}: {compare(name)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or [*FORMS, "single-cell", "solve", "help"])
