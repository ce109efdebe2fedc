"""Reads a table from text."""

from collections.abc import Callable, Iterator
from itertools import chain

from mssm_mp.core.errors import InputError
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import SEPARATORS, Reading
from mssm_mp.data import size
from mssm_mp.data.formats.account import Account
from mssm_mp.data.formats.body import read_table
from mssm_mp.data.formats.decoding import lines_of
from mssm_mp.data.formats.dialects import unwrapped
from mssm_mp.data.formats.records import find_separator, records_of
from mssm_mp.data.formats.sample import Numbered, take_head
from mssm_mp.data.formats.source import Source


def read_text(source: Source, reading: Reading, account: Account) -> Matrix:
    table = unwrapped(lines_of(source, reading.encoding, account), reading, account)
    lines = from_header(table.lines, reading, account)
    head = take_head(lines)
    separator = reading.sep or find_separator([text for _, text in head], reading.decimal)
    name = next((name for name, mark in SEPARATORS.items() if mark == separator), repr(separator))
    account.facts.append(f"{name}-separated")
    matrix = read_table(
        records_of(chain(head, lines), separator), table.reading, account, _size_watch(source)
    )
    if table.shape not in (None, matrix.shape):
        account.doubt(
            "The file declares {} × {} cells and holds {} × {}. Check that it is whole.".format(
                *table.shape or (), *matrix.shape
            )
        )
    return matrix


def from_header(lines: Iterator[Numbered], reading: Reading, account: Account) -> Iterator[Numbered]:
    """Drops what stands above the line that `--header N` names."""
    if isinstance(reading.header, bool | None):
        return lines
    first = next((line for line in lines if line[0] >= reading.header), None)
    if first is None or not first[1].strip():
        raise InputError(f"--header {reading.header} names a line that is blank, or past the end.")
    account.skipped("leading", list(range(1, reading.header)))
    return chain([first], lines)


def _size_watch(source: Source) -> Callable[[int, int], None]:
    """Where the rows so far point past the limit, the lines are counted, once, before memory is taken."""
    counted = False

    def watch(rows: int, columns: int) -> None:
        nonlocal counted
        if not counted and not size.fits(int(1.5 * rows / source.share_read()), columns):
            counted = True
            most = min(size.MAX_CELLS // columns, size.MAX_SIDE)
            # Some lines are not rows, so a near miss is left to the count of the rows themselves.
            lines = source.count_lines(enough=most + most // 20 + 100)
            size.check_size(lines - lines // 25, columns, at_least=True)

    return watch
