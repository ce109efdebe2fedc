"""Text formats that say how their table is laid out: GCT, and GEO's series matrix."""

from dataclasses import dataclass, replace
from itertools import chain, islice

from mssm_mp.core.errors import InputError
from mssm_mp.core.options import Reading
from mssm_mp.data.formats.decoding import Lines
from mssm_mp.data.formats.read_log import ReadLog
from mssm_mp.data.size import check_size


@dataclass(frozen=True)
class Table:
    lines: Lines
    reading: Reading
    """The user's reading options, completed with those that the format implies."""
    shape: tuple[int, int] | None = None
    """The shape that the file declares, if it does."""


def unwrapped(lines: Lines, reading: Reading, log: ReadLog) -> Table:
    start = list(islice(lines, 2))
    first = start[0][1].strip('"\t ,;') if start else ""
    if first in ("#1.2", "#1.3") and len(start) == 2:
        log.facts.append(f"GCT {first[1:]}")
        return _gct(start[1][1], lines, reading, log)
    if first.lower().startswith("!series_"):
        log.facts.append("GEO series matrix")
        return Table(_geo(chain(start, lines)), _with_defaults(reading, label_columns=1, header=True))
    return Table(chain(start, lines), reading)


def _gct(sizes: str, lines: Lines, reading: Reading, log: ReadLog) -> Table:
    """Read the start of a GCT file. Version 1.3 also declares its numbers of annotation columns and rows."""
    counts = sizes.replace(",", " ").replace(";", " ").split()
    if len(counts) not in (2, 4) or not all(count.isdecimal() for count in counts):
        raise InputError("Line 2 of a GCT file holds its numbers of rows and columns, and this one does not.")
    rows, columns, row_fields, column_fields = [*map(int, counts), 1, 0][:4]
    check_size(rows, columns)
    header = list(islice(lines, 1))
    log.skipped("sample annotation", [line for line, _ in islice(lines, min(column_fields, 100_000))])
    settled = _with_defaults(reading, label_columns=1 + row_fields, header=3, row_labels="1")
    return Table(
        chain(header, lines), settled, (rows, columns) if settled.label_columns == 1 + row_fields else None
    )


def _geo(lines: Lines) -> Lines:
    rows = 0
    marked = False
    for line, text in lines:
        bare = text[:30].lstrip('"').lower()
        if bare.startswith("!series_matrix_table_"):
            marked = bare.startswith("!series_matrix_table_begin")
        elif text.strip() and not bare.startswith("!"):
            rows += 1
            yield line, text
    if marked:
        raise InputError(
            "The series matrix is cut short: it has no !series_matrix_table_end. Fetch it again."
        )
    if rows < 2:
        raise InputError(
            "The series matrix holds no values. A sequencing study has them in its supplementary files."
        )


def _with_defaults(reading: Reading, **settings: object) -> Reading:
    open_choices = {name: value for name, value in settings.items() if getattr(reading, name) is None}
    return replace(reading, **open_choices)  # type: ignore[arg-type]
