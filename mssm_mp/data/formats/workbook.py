"""Reads a table from an Excel workbook."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import chain, islice
from typing import Any

from mssm_mp.core.errors import InputError, unknown
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Reading
from mssm_mp.data import size
from mssm_mp.data.formats.binary import library, unreadable_as
from mssm_mp.data.formats.body import read_table
from mssm_mp.data.formats.read_log import ReadLog, quoted
from mssm_mp.data.formats.records import DELIMITER, Record, is_number
from mssm_mp.data.formats.sample import take_head
from mssm_mp.data.formats.source import Source
from mssm_mp.data.formats.text import from_header


def read_workbook(source: Source, reading: Reading, log: ReadLog) -> Matrix:
    with unreadable_as("an Excel workbook"), warnings.catch_warnings(action="ignore", category=UserWarning):
        with zipfile.ZipFile(source.stream) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(
                    "This is a zip archive, but no .xlsx workbook. Unpack it, or save it as .xlsx."
                )
            if sum(member.file_size for member in archive.infolist()) > size.MAX_WORKBOOK_BYTES:
                raise InputError(
                    f"It unpacks past the limit of {size.MAX_WORKBOOK_BYTES:,} bytes. Save it as CSV."
                )
        load = library("openpyxl").load_workbook
        with closing(load(source.stream, read_only=True, data_only=True)) as book:
            sheet = _sheet(book.worksheets, reading.sheet, log)
            log.facts.append(f"Excel sheet {quoted(sheet.title)}")
            records = from_header(_records(sheet, reading.decimal or "."), reading, log)
            return read_table(_padded(records), reading, log)


def _sheet(sheets: list[Any], wanted: str | None, log: ReadLog) -> Any:
    titles = [sheet.title for sheet in sheets]
    if wanted in titles:
        return sheets[titles.index(wanted)]
    if wanted is not None:
        if not wanted.isdecimal() or not 1 <= int(wanted) <= len(sheets):
            raise unknown("--sheet", wanted, titles)
        return sheets[int(wanted) - 1]
    tables = [sheet for sheet in sheets if len(sheets) == 1 or _holds_table(sheet)] or sheets[:1]
    if len(tables) > 1:
        names = ", ".join(quoted(sheet.title) for sheet in tables)
        raise InputError(f"Several sheets hold numbers: {names}. Choose one with --sheet.")
    if others := [quoted(sheet.title) for sheet in sheets if sheet is not tables[0]]:
        log.notes.append(f"Skipped the sheets that hold no table of numbers: {', '.join(others)}.")
    return tables[0]


def _holds_table(sheet: Any) -> bool:
    cells = (cell for record in islice(_records(sheet, "."), 200) for cell in record.cells())
    return len(list(islice(filter(is_number, cells), 4))) == 4


def _records(sheet: Any, decimal: str) -> Iterator[Record]:
    # The size that a sheet declares is often wrong, and openpyxl would drop the cells outside it.
    sheet.reset_dimensions()
    for line, cells in enumerate(sheet.iter_rows(values_only=True), start=1):
        yield Record(line, DELIMITER.join(_text(cell, decimal) for cell in cells).rstrip(DELIMITER))


def _text(cell: Any, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    if hasattr(cell, "isoformat"):
        return str(cell).removesuffix(" 00:00:00")
    return "" if cell is None else str(cell)


def _padded(records: Iterator[Record]) -> Iterator[Record]:
    """Add the empty cells at the end of each row, which a sheet does not store."""
    head = take_head(records)
    delimiters = max((record.text.count(DELIMITER) for record in head), default=0)
    for line, text in chain(head, records):
        yield Record(line, text + DELIMITER * (delimiters - text.count(DELIMITER)))
