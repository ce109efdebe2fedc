"""Reads the formats that declare their shape. The shape is checked before any cell is loaded."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from mssm_mp.core.errors import InputError
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Reading
from mssm_mp.data.formats.read_log import ReadLog
from mssm_mp.data.formats.source import Source
from mssm_mp.data.memory import REAL_KINDS, from_object, labelled
from mssm_mp.data.size import check_size


def read_npy(source: Source, reading: Reading, log: ReadLog) -> Matrix:
    log.facts.append("NumPy array")
    with unreadable_as("a NumPy array"):
        npy = np.lib.format
        old = npy.read_magic(source.stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(source.stream)
        if dtype.kind not in REAL_KINDS or len(shape) != 2:
            raise InputError(
                f"It holds {dtype} values in the shape {shape}. Save a 2-dimensional array of numbers."
            )
        check_size(*shape)
        source.stream.seek(0)
        return from_object(npy.read_array(source.stream, allow_pickle=False), reading)


def read_parquet(source: Source, reading: Reading, log: ReadLog) -> Matrix:
    log.facts.append("Parquet")
    with unreadable_as("Parquet"):
        file = library("pyarrow.parquet").ParquetFile(source.stream)
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        return from_object(file.read(use_threads=False).to_pandas(use_threads=False), reading)


def read_matrix_market(source: Source, reading: Reading, log: ReadLog) -> Matrix:
    from scipy.io import mmread

    log.facts.append("Matrix Market")
    with unreadable_as("Matrix Market"):
        lines = iter(lambda: source.stream.readline(1 << 20), b"")
        sizes = next((line for line in lines if not re.match(rb"%|\s*$", line)), b"")
        rows, columns, *entries = map(int, sizes.split())
        check_size(rows, columns)
        if entries and entries[0] > rows * columns:
            raise InputError(f"It declares {entries[0]:,} entries for {rows:,} × {columns:,} cells.")
        source.stream.seek(0)
        return from_object(mmread(_ForwardOnly(source)), reading)


def read_h5ad(source: Source, reading: Reading, log: ReadLog) -> Matrix:
    log.facts.append("AnnData's X, stored with observations as rows")
    with unreadable_as("AnnData"), library("h5py").File(source.stream, "r") as file:
        if not {"X", "obs", "var"} <= set(file):
            raise InputError(
                "This HDF5 file is not AnnData with an X. Save the matrix as the X of an .h5ad file."
            )
        check_size(*file["X"].attrs["shape"] if "shape" in file["X"].attrs else file["X"].shape)
        element = library("anndata.io").read_elem
        values = from_object(element(file["X"]), reading).values
        return labelled(values, element(file["obs"]).index, element(file["var"]).index)


def library(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise InputError(
            f"This format needs {name.partition('.')[0]}. Install it with: pip install 'mssm-mp[formats]'"
        ) from error


@contextmanager
def unreadable_as(form: str) -> Iterator[None]:
    """Turn the errors that a library raises for a damaged file into an `InputError`."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:120] or type(error).__name__
        raise InputError(f"It starts as {form} does, but is damaged or cut short ({cause!r}).") from error


class _ForwardOnly:
    """A stream with no `seek` method.

    When SciPy's reader is garbage-collected, it rewinds a seekable stream. If the stream is closed by then,
    the whole process aborts.
    """

    def __init__(self, source: Source) -> None:
        self.read = source.stream.read
