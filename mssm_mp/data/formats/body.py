"""Reads a table's rows, a block at a time."""

import re
from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.core.errors import InputError
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Reading
from mssm_mp.data.formats.decoding import decode_labels
from mssm_mp.data.formats.layout import Layout, find_layout
from mssm_mp.data.formats.numbers import NotANumberError, parse
from mssm_mp.data.formats.read_log import ReadLog, quoted
from mssm_mp.data.formats.records import DELIMITER, Record, is_number
from mssm_mp.data.formats.sample import take_head
from mssm_mp.data.labels import positions
from mssm_mp.data.size import check_size

BLOCK_CHARACTERS = 4_000_000


def read_table(
    records: Iterator[Record],
    reading: Reading,
    log: ReadLog,
    look_ahead: Callable[[int, int], None] = lambda rows, columns: None,
) -> Matrix:
    """Read the records into a matrix.

    `look_ahead` is called with the shape so far, and may raise an error if the table will become too large.
    """
    head = take_head(records)
    layout = find_layout(head, reading, log)
    columns = len(layout.values)
    # A bytearray grows in place. Joining blocks at the end would hold the matrix in memory twice.
    numbers = bytearray()
    labels: list[str] = []
    lines: list[int] = []
    texts: list[str] = []
    characters = rows = 0
    for record in _data(chain(head, records), layout, log):
        cells = _fitted(record, layout).split(DELIMITER, layout.values.start)
        if layout.values.stop < layout.width:
            cells[-1:] = cells[-1].rsplit(DELIMITER, layout.width - layout.values.stop)
        texts.append(cells.pop(layout.values.start))
        lines.append(record.line)
        if (name_column := layout.name_column) is not None:
            name = cells[
                name_column if name_column < layout.values.start else name_column - layout.width
            ].strip()
            labels.append(name or next(filter(None, map(str.strip, cells)), ""))
        rows += 1
        characters += len(record.text) + 1
        if characters >= BLOCK_CHARACTERS:
            check_size(rows, columns, at_least=True)
            look_ahead(rows, columns)
            numbers += _numbers(texts, lines, layout, large=True).data
            lines, texts, characters = [], [], 0
    if not rows:
        raise InputError("Found a header, and no row of values below it. If it is one, give --header no.")
    check_size(rows, columns)
    if texts:
        numbers += _numbers(texts, lines, layout, large=bool(numbers)).data
    names = layout.names[layout.values.start : layout.values.stop] if layout.names else positions(columns)
    both = decode_labels((labels or positions(rows)) + names, log)
    return Matrix(np.frombuffer(numbers).reshape(rows, columns), both[:rows], both[rows:])


def _data(records: Iterator[Record], layout: Layout, log: ReadLog) -> Iterator[Record]:
    blank: list[int] = []
    comments: list[int] = []
    hashed = []
    last = 0
    for record in records:
        if record.blank:
            if len(blank) < 100_000:
                blank.append(record.line)
        elif record.line in layout.not_data:
            continue
        elif record.commented and not _only_looks_commented(record, layout):
            comments.append(record.line)
        else:
            if record.text.startswith("#") and record.commented:
                hashed.append(record.line)
            last = record.line
            yield record
    log.skipped("blank", [line for line in blank if line < last])
    log.skipped("comment", comments)
    if hashed:
        log.warn(
            f"Kept line {hashed[0]}{' and others' * (len(hashed) > 1)} as a row whose name starts with #. "
            "To make it a comment, put a space after the #."
        )


def _only_looks_commented(record: Record, layout: Layout) -> bool:
    """Return whether the line is a row of data whose name starts with a comment sign."""
    cells = record.cells()
    if not layout.values.start or len(cells) < layout.width or re.match(r"#+(\s|$)", cells[0]):
        return False
    return any(is_number(cells[j]) for j in layout.values)


def _fitted(record: Record, layout: Layout) -> str:
    """Return the record's text without trailing separators. Raise an error if its width is wrong."""
    count = record.text.count(DELIMITER) + 1
    if count == layout.width:
        return record.text
    text, *extra = record.text.rsplit(DELIMITER, max(0, count - layout.width))
    if count > layout.width and not "".join(extra).strip():
        return text
    where = (
        f"column {count + 1} is lacking" if count < layout.width else f"column {layout.width + 1} is extra"
    )
    start = quoted(" ".join(record.text[:80].split(DELIMITER)))
    raise InputError(
        f"Line {record.line} has {count} cell{'s' * (count > 1)}, and the table has {layout.width}: {where}. "
        f"It reads {start}. Write NA for a missing cell, quote a name that holds the separator, "
        "or start a remark with #."
    )


def _numbers(texts: list[str], lines: list[int], layout: Layout, large: bool) -> Floats:
    try:
        return parse(DELIMITER.join(texts), layout.spelling, large)
    except NotANumberError as error:
        row, place = divmod(error.position, len(layout.values))
        column = layout.values[place]
        name = f" ({quoted(layout.names[column])})" if layout.names else ""
        advice = "Correct it, or give it to --na-values if it marks a missing cell."
        if is_number(error.text):
            advice = "Its decimal mark differs from that of the first rows: correct it, or give --decimal."
        elif place < 3:
            advice += f" If the column holds labels, give --label-columns {column + 1}."
        raise InputError(
            f"Line {lines[row]}, column {column + 1}{name} holds {quoted(error.text)}, "
            f"which is not a number. {advice}"
        ) from None
