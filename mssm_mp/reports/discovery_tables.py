"""A discovery as tables for R and pandas. Each has one header line, and one kind of thing on each line."""

from collections.abc import Callable
from dataclasses import astuple, fields

from mssm_mp.core.discovery import Association, Discovery
from mssm_mp.core.errors import unknown

Table = tuple[list[str], list[list[object]]]


def table(discovery: Discovery, name: str) -> Table:
    """Return the header and the lines of the table that has this name."""
    if name not in TABLES:
        raise unknown("table", name, TABLES)
    return TABLES[name](discovery)


def _members(discovery: Discovery) -> Table:
    lines: list[list[object]] = []
    for number, one in enumerate(discovery.submatrices, start=1):
        rows = zip(one.rows, one.row_labels, one.signs, one.differences, strict=True)
        columns = zip(one.columns, one.column_labels, strict=True)
        lines += ([number, one.score, one.p_value, "row", *row] for row in rows)
        lines += ([number, one.score, one.p_value, "column", *column, None, None] for column in columns)
    return ["submatrix", "score", "p_value", "axis", "index", "label", "sign", "difference"], lines


def _submatrices(discovery: Discovery) -> Table:
    return ["submatrix", "score", "p_value", "rows", "columns", "high_rows", "low_rows"], [
        [number, one.score, one.p_value, *one.shape, one.signs.count(1), one.signs.count(-1)]
        for number, one in enumerate(discovery.submatrices, start=1)
    ]


def _samples(discovery: Discovery) -> Table:
    members = [set(one.columns) for one in discovery.submatrices]
    return ["index", "label", *(f"submatrix_{number + 1}" for number in range(len(members)))], [
        [column, label, *(int(column in own) for own in members)]
        for column, label in enumerate(discovery.column_labels)
    ]


def _associations(discovery: Discovery) -> Table:
    return [field.name for field in fields(Association)], [list(astuple(a)) for a in discovery.associations]


TABLES: dict[str, Callable[[Discovery], Table]] = {
    "members": _members,
    "submatrices": _submatrices,
    "samples": _samples,
    "associations": _associations,
}
