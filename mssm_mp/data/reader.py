"""Reads a matrix from a file. The format is recognised from the content, never from the file's name."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any, NamedTuple, Unpack

import numpy as np

from mssm_mp.core.errors import InputError, MssmWarning
from mssm_mp.core.files import PathLike
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Reading, flag_name, split
from mssm_mp.core.options.keywords import ReadKeywords
from mssm_mp.core.options.signature import lists_keywords
from mssm_mp.core.text import counted
from mssm_mp.data.formats import binary
from mssm_mp.data.formats.read_log import ReadLog
from mssm_mp.data.formats.source import Source, name_of, opened
from mssm_mp.data.formats.text import read_text
from mssm_mp.data.formats.workbook import read_workbook
from mssm_mp.data.memory import COMMON_OPTIONS, finish


class Format(NamedTuple):
    name: str
    magic: bytes
    read: Callable[[Source, Reading, ReadLog], Matrix]
    honours: tuple[str, ...] = ()
    """The reading options that apply to it, besides `transpose` and `na_values`."""


_TABLE = ("header", "label_columns", "row_labels", "decimal")
_FORMATS = (
    Format("a NumPy array", b"\x93NUMPY", binary.read_npy),
    Format("Parquet", b"PAR1\x15", binary.read_parquet, ("label_columns", "row_labels")),
    Format("Matrix Market", b"%%MatrixMarket", binary.read_matrix_market),
    Format("AnnData", b"\x89HDF", binary.read_h5ad),
    Format("a workbook", b"PK\x03\x04", read_workbook, (*_TABLE, "sheet")),
    Format("text", b"", read_text, (*_TABLE, "sep", "encoding")),
)
_TOTALS = ("total", "totals", "sum", "grand total")


@lists_keywords
def read(path: PathLike | IO[Any], **options: Unpack[ReadKeywords]) -> Matrix:
    """Read text, GCT, a GEO series matrix, .xlsx, .npy, Parquet, Matrix Market or .h5ad, compressed or not.

    Most files need none of the keywords. The matrix's `notes` say how the file was understood. Where the
    reader had to guess, it also gives an `MssmWarning`.

    Args:
        path: A path, "-" for standard input, or an open file.
    """
    (reading,) = split(options, Reading)
    log = ReadLog()
    with opened(path) as source:
        form = _format_of(source, reading)
        if source.compression:
            log.facts.append(source.compression)
        matrix = form.read(source, reading, log)
    matrix = finish(_without_total(matrix, log), reading)
    if reading.transpose:
        log.facts.append("then transposed")
    rows, columns = matrix.shape
    summary = f"Read {counted(rows, 'row')} × {counted(columns, 'column')}"
    notes = [f"{summary}: {'; '.join(log.facts)}.", *log.notes, *matrix.notes]
    for message in log.warnings:
        warnings.warn(message, MssmWarning, stacklevel=2)
    return replace(matrix, source=name_of(path), notes=notes)


def _format_of(source: Source, reading: Reading) -> Format:
    start = source.start(16)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV."
        )
    form = next(form for form in _FORMATS if start.startswith(form.magic))
    for name in reading.given():
        if name not in (*COMMON_OPTIONS, *form.honours):
            raise InputError(f"This is {form.name}, to which {flag_name(name)} does not apply. Leave it out.")
    return form


def _without_total(matrix: Matrix, log: ReadLog) -> Matrix:
    """Drop a spreadsheet's last row of totals, which would outweigh every other row."""
    label, rest, last = matrix.row_labels[-1], matrix.values[:-1], matrix.values[-1]
    if label.lower().rstrip(":") not in _TOTALS or len(rest) < 2:
        return matrix
    with np.errstate(all="ignore"):
        summed = np.isclose(np.nansum(rest, axis=0), last, rtol=1e-3, atol=1e-6 * np.nanmax(np.abs(rest)))
    if not (summed | np.isnan(last)).all():
        log.warn(
            f"Kept the last row, {label!r}, which is not the sum of the others. Delete it if it is no data."
        )
        return matrix
    log.warn(f"Left out the last row, {label!r}, which is the sum of the others. Rename it to keep it.")
    return replace(matrix, values=rest, row_labels=matrix.row_labels[:-1])
