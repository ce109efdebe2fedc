"""Splits lines into cells, and finds the separator that does it."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from mssm_mp.core.errors import InputError
from mssm_mp.core.options import SEPARATORS
from mssm_mp.data.cells import number
from mssm_mp.data.formats.decoding import Lines

GAP = "\x1f"
"""Stands between a record's cells. Python counts it as white space."""

# A spreadsheet's errors, such as #N/A, are cells.
COMMENT = re.compile(r' *"?(#(?!N/?A\b|[A-Z/0]+[!?])|!|%|//|```|\x1a)')
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')


class Record(NamedTuple):
    """A row of the file. Its cells stay in one string, since millions of small strings are slow to make."""

    line: int
    text: str

    @property
    def blank(self) -> bool:
        return not self.text or self.text.isspace()

    @property
    def commented(self) -> bool:
        return COMMENT.match(self.text) is not None

    def cells(self) -> list[str]:
        return [cell.strip() for cell in self.text.split(GAP)]


def records_of(lines: Lines, separator: str) -> Iterator[Record]:
    """A space as the separator stands for any run of white space."""
    for line, text in lines:
        # Quotes mostly hold labels, so the numbers after the last one are spared the slow way.
        end = text.rfind('"') + 1
        if not end:
            yield Record(line, _gapped(text, separator))
        elif separator == " ":
            words = [inner.replace('""', '"') or bare for inner, bare in _WORD.findall(text[:end])]
            apart = text[end : end + 1].isspace() and not text[end:].isspace()
            yield Record(line, GAP.join(words) + GAP * apart + _gapped(text[end:], separator))
        elif text.count('"', 0, end) % 2 == 0 or COMMENT.match(text):
            yield Record(line, _unquoted(text[:end], separator, line) + _gapped(text[end:], separator))
        else:
            yield Record(line, _continued(text, lines, separator, line))


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    """With either decimal mark."""
    return number(cell, ".") is not None or number(cell, ",") is not None


def find_separator(lines: list[str], decimal: str | None) -> str:
    """The one that frees the most numbers. A tie goes to the one that is rarer inside a cell."""
    plain = [line for line in lines if line.strip() and not COMMENT.match(line)] or lines
    sample = [line[:2000] for line in plain[-30:]]

    def numbers_freed(separator: str) -> int:
        split = (line.split(None if separator == " " else separator) for line in sample)
        if separator == "," and decimal == "," and not any('"' in line for line in sample):
            return 0
        if separator == ",":
            split = (next(csv.reader([line], skipinitialspace=True), []) for line in sample)
        rows = [cells for cells in split if len(cells) > 1 or separator == " "]
        return sum(is_number(cell.strip().strip('"')) for cells in rows for cell in cells)

    scores = {separator: numbers_freed(separator) for separator in SEPARATORS.values()}
    # Labels hold spaces, commas and numbers too, so a mark that is on every line needs fewer.
    for separator in "\t;":
        everywhere = all(separator in line for line in sample[len(sample) // 3 :])
        if everywhere and 0 < 3 * scores[separator] >= max(scores.values()):
            return separator
    if not any(scores.values()):
        return next((mark for mark in scores if any(mark in line for line in sample)), " ")
    return max(scores, key=scores.__getitem__)


def _gapped(text: str, separator: str) -> str:
    if separator != " ":
        return text.replace(separator, GAP)
    return GAP.join(text.split()) if "  " in text or "\t" in text else text.strip().replace(" ", GAP)


def _unquoted(text: str, separator: str, line: int) -> str:
    try:
        return GAP.join(next(csv.reader([text], delimiter=separator, skipinitialspace=True)))
    except csv.Error as error:
        raise InputError(f"Line {line} cannot be split into cells ({error}). Check its quotes.") from error


def _continued(text: str, lines: Lines, separator: str, line: int) -> str:
    """A quoted cell may go on over a few lines, but it must not swallow rows."""
    unclosed = InputError(f"Line {line} opens a quote that it does not close. Close it, or take it out.")

    def pieces() -> Iterator[str]:
        yield text + "\n"
        for _, (_, more) in zip(range(20), lines, strict=False):
            yield more + "\n"

    try:
        cells = next(csv.reader(pieces(), delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise unclosed from error
    for cell in cells:
        if any(
            separator in part and is_number(part.rpartition(separator)[2]) for part in cell.split("\n")[:-1]
        ):
            raise unclosed
    return GAP.join(cells)
