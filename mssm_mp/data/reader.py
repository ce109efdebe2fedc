"""Reads a matrix from a file, whose form is known by its content and never by its name."""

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
from mssm_mp.data.formats import binary
from mssm_mp.data.formats.account import Account
from mssm_mp.data.formats.source import Source, name_of, opened
from mssm_mp.data.formats.text import read_text
from mssm_mp.data.formats.workbook import read_workbook
from mssm_mp.data.memory import finish


class Format(NamedTuple):
    name: str
    magic: bytes
    read: Callable[[Source, Reading, Account], Matrix]
    honours: tuple[str, ...] = ()
    """Besides `transpose` and `na_values`."""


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

    Most files need none of the keywords. The matrix's `notes` say what was understood, and a guess is also
    an `MssmWarning`.

    Args:
        path: A path, "-" for standard input, or an open file.
    """
    (reading,) = split(options, Reading)
    account = Account()
    with opened(path) as source:
        form = _format_of(source, reading)
        if source.compression:
            account.facts.append(source.compression)
        matrix = form.read(source, reading, account)
    matrix = finish(_without_total(matrix, account), reading)
    if reading.transpose:
        account.facts.append("then transposed")
    rows, columns = matrix.shape
    summary = f"Read {rows:,} row{'s' * (rows > 1)} × {columns:,} column{'s' * (columns > 1)}"
    notes = [f"{summary}: {'; '.join(account.facts)}.", *account.notes, *matrix.notes]
    for doubt in account.doubts:
        warnings.warn(doubt, MssmWarning, stacklevel=2)
    return replace(matrix, source=name_of(path), notes=notes)


def _format_of(source: Source, reading: Reading) -> Format:
    start = source.start(16)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old .xls workbook, or one with a password. Save it as plain .xlsx or CSV."
        )
    form = next(form for form in _FORMATS if start.startswith(form.magic))
    for name in reading.given():
        if name not in ("transpose", "na_values", *form.honours):
            raise InputError(f"This is {form.name}, to which {flag_name(name)} does not apply. Leave it out.")
    return form


def _without_total(matrix: Matrix, account: Account) -> Matrix:
    """A spreadsheet's row of totals would outweigh every other row."""
    label, rest, last = matrix.row_labels[-1], matrix.values[:-1], matrix.values[-1]
    if label.lower().rstrip(":") not in _TOTALS or len(rest) < 2:
        return matrix
    with np.errstate(all="ignore"):
        summed = np.isclose(np.nansum(rest, axis=0), last, rtol=1e-3, atol=1e-6 * np.nanmax(np.abs(rest)))
    if not (summed | np.isnan(last)).all():
        account.doubt(
            f"Kept the last row, {label!r}, which is not the sum of the others. Delete it if it is no data."
        )
        return matrix
    account.doubt(f"Left out the last row, {label!r}, which is the sum of the others. Rename it to keep it.")
    return replace(matrix, values=rest, row_labels=matrix.row_labels[:-1])
