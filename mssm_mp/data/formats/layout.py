"""Finds where a table's names and numbers are, from its first rows."""

import re
from collections import Counter
from dataclasses import dataclass

from mssm_mp.core.errors import InputError
from mssm_mp.core.options import Reading
from mssm_mp.data.cells import Spelling, number
from mssm_mp.data.formats.columns import choose_name_column, count_leading, count_trailing
from mssm_mp.data.formats.header import find_header
from mssm_mp.data.formats.read_log import ReadLog, quoted
from mssm_mp.data.formats.records import Record
from mssm_mp.data.formats.sample import NUMBER, Row
from mssm_mp.data.labels import is_identifier_name
from mssm_mp.data.memory import chosen_column


@dataclass(frozen=True)
class Layout:
    width: int
    """The number of cells in a row, without empty cells at its end."""
    values: range
    """The columns that hold numbers."""
    name_column: int | None
    """The column that names the rows."""
    names: list[str] | None
    """The header, with a name for each of the `width` columns."""
    not_data: frozenset[int]
    """The line numbers of the header and the titles."""
    spelling: Spelling


def find_layout(head: list[Record], reading: Reading, log: ReadLog) -> Layout:
    spelling = Spelling(reading.na_values)
    rows = [Row.of(record, spelling) for record in head if not record.blank]
    margin, width = _bounds(rows)
    if reading.label_columns is not None:
        margin = min(margin, reading.label_columns)
    rows = [row.part(margin) if len(row.cells) > margin else row for row in rows]
    width -= margin

    header, others = find_header(rows, width, reading.header, log)
    for row in others[:5]:
        log.notes.append(f"Skipped line {row.line}, which is not a row of values: {row.shown()}.")
    log.skipped("further title", [row.line for row in others[5:]])
    log.facts.append(f"column names on line {header.line}" if header else "no header")
    names = _names(header, width, reading) if header else None
    not_data = {row.line for row in others}
    if header:
        above = [row.line for row in rows if row.line < header.line and row.line not in not_data]
        log.skipped("comment", above)
        not_data |= {header.line, *above}
    data = [row for row in rows if row.line not in not_data and row.spans(width)]
    body = [row for row in data if not row.commented] or data

    end = width - count_trailing(body, width)
    if reading.label_columns is not None:
        first = reading.label_columns - margin
    else:
        first = count_leading(names, body, end, log) if body else 0
    if first >= end:
        raise InputError(f"--label-columns {first} leaves no column of numbers: the table has {end} columns.")
    labels = {j: names[j] if names else "" for j in (*range(first), *range(end, width))}
    name_column: int | None
    if reading.row_labels:
        name_column = (
            chosen_column(reading.row_labels, {j + margin: name for j, name in labels.items()}) - margin
        )
    else:
        name_column = choose_name_column(body, list(range(first)) or list(labels))
    _log_labels({j + margin: name for j, name in labels.items()}, name_column, end, margin, log)

    decimal = reading.decimal or _decimal([row.part(first, end) for row in body])
    if decimal == ",":
        log.facts.append("decimal commas")
    return Layout(
        margin + width,
        range(margin + first, margin + end),
        None if name_column is None else margin + name_column,
        names and [""] * margin + names,
        frozenset(not_data),
        Spelling(reading.na_values, decimal),
    )


def _bounds(rows: list[Row]) -> tuple[int, int]:
    """Return where the table's columns start and end, without the empty columns on either side."""
    if not rows:
        raise InputError("The file is empty.")
    plain = [row for row in rows if not row.commented]
    plain = plain if any(NUMBER in row.kinds for row in plain) else rows
    with_numbers = {len(row.cells) for row in plain if NUMBER in row.kinds}
    if not with_numbers:
        raise InputError(
            f"Found no numbers. Line {rows[-1].line} reads {rows[-1].shown()}: "
            "check that the file holds a table of values, or name its separator with --sep."
        )
    cells: Counter[int] = Counter()
    for row in plain:
        cells[len(row.cells)] += row.filled
    length = max(with_numbers, key=lambda length: (cells[length], length))
    table = [row for row in plain if len(row.cells) == length]
    width = max(row.extent for row in table)
    # A column whose cells are all missing is still a column, if the header names it.
    if any(NUMBER not in row.kinds and width < row.extent <= length for row in rows if row.commented):
        width = length
    return min(next(j for j, cell in enumerate(row.cells) if cell) for row in table), width


def _names(header: Row, width: int, reading: Reading) -> list[str]:
    corner = header.cells[0]
    could_be_short = corner and (reading.label_columns or not is_identifier_name(corner))
    if header.extent == width - 1 and could_be_short:
        return ["", *header.cells[: width - 1]]
    if not header.spans(width):
        raise InputError(
            f"Line {header.line} has {header.extent} names, and the rows below it have {width} cells. "
            "Mend it, or name the right line with --header N."
        )
    return header.cells[:width]


def _log_labels(labels: dict[int, str], name_column: int | None, end: int, margin: int, log: ReadLog) -> None:
    called = {j - margin: quoted(name) if name else f"column {j + 1}" for j, name in labels.items()}
    log.facts.append("no row names" if name_column is None else f"row names from {called[name_column]}")
    if before := [name for j, name in called.items() if j < end and j != name_column]:
        log.facts.append(f"further labels in {', '.join(before)}")
    if after := [name for j, name in called.items() if j >= end and j != name_column]:
        log.warn(
            f"Left out the text to the right of the values: {', '.join(after[:5])}. "
            "If it marks missing cells, give it to --na-values."
        )


def _decimal(body: list[Row]) -> str | None:
    """Return the decimal mark that most cells use, or None if no cell shows it.

    A cell such as 1,234 fits both marks. If no other cell decides, that is an error. In the same situation,
    1.234 is read with a decimal point.
    """
    votes: Counter[str] = Counter()
    unclear = None
    for row in body:
        for cell, kind in zip(row.cells, row.kinds, strict=True):
            if kind == NUMBER and re.search("[.,]", cell):
                marks = [mark for mark in ".," if number(cell, mark) is not None]
                if len(marks) == 1:
                    votes[marks[0]] += 1
                elif "," in cell:
                    unclear = unclear or (row.line, cell)
        if votes.total() > 200:
            break
    if votes:
        return max(".,", key=votes.__getitem__)
    if unclear:
        raise InputError(
            f"Line {unclear[0]} holds {quoted(unclear[1])}, whose comma could mark decimals or thousands. "
            "Say which mark is the decimal one with --decimal comma or --decimal point."
        )
    return None
