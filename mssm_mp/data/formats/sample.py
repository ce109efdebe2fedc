"""The first rows of a table, with each cell classed as a number, a word or missing."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from mssm_mp.data.cells import Spelling, number
from mssm_mp.data.formats.account import quoted
from mssm_mp.data.formats.records import COMMENT, Record, is_number

NUMBER, WORD, MISSING = "n", "w", "m"
Numbered = TypeVar("Numbered", bound=tuple[int, str])


def take_head(lines: Iterator[Numbered]) -> list[Numbered]:
    """Enough lines to see the table's form. Comments and blank lines count for little."""
    head, rows, characters = [], 0, 0
    for line in lines:
        head.append(line)
        if line[1].strip() and not COMMENT.match(line[1]):
            rows += 1
            characters += len(line[1])
        if rows >= 500 or (rows >= 10 and characters > 100_000) or len(head) >= 100_000:
            break
    return head


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]
    kinds: str
    """One letter a cell."""
    commented: bool = False

    @classmethod
    def of(cls, record: Record, spelling: Spelling) -> "Row":
        cells = record.cells()
        kinds = (MISSING if spelling.is_missing(c) else NUMBER if is_number(c) else WORD for c in cells)
        return cls(record.line, cells, "".join(kinds), record.commented)

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def extent(self) -> int:
        """Its length, without the empty cells at its end."""
        return next((j + 1 for j in reversed(range(len(self.cells))) if self.cells[j]), 0)

    def spans(self, width: int) -> bool:
        return self.extent <= width <= len(self.cells)

    def part(self, first: int, end: int | None = None) -> "Row":
        return Row(self.line, self.cells[first:end], self.kinds[first:end], self.commented)

    def shown(self) -> str:
        return quoted(" ".join(filter(None, self.cells[:20])))

    def holding(self, column: int) -> str:
        return f"Line {self.line}, column {column + 1} holds {quoted(self.cells[column])}"


def word_share(rows: Sequence[Row], column: int) -> float:
    """Among the cells that are present."""
    kinds = [row.kinds[column] for row in rows]
    return kinds.count(WORD) / max(1, len(kinds) - kinds.count(MISSING))


def values(cells: Iterable[str]) -> list[float]:
    """Those that are numbers."""
    read = (number(cell) if "," not in cell else number(cell, ",") for cell in cells)
    return [value for value in read if value is not None]


def whole(cells: Sequence[str]) -> bool:
    """Whether all are written as identifiers and time points are: digits alone."""
    return all(cell.isascii() and cell.isdigit() for cell in cells)


def rising(cells: Sequence[str]) -> bool:
    return all(a < b for a, b in pairwise(values(cells)))


def fractional(rows: Sequence[Row], first: int) -> bool:
    """Whether most numbers from this column on have a fraction, so that whole ones stand out."""
    numbers = values(cell for row in rows[:50] for cell in row.cells[first : first + 50])
    return sum(not value.is_integer() for value in numbers) > len(numbers) / 2


def pattern(name: str) -> str:
    """Equal for names of one series, such as s1 and s12, or A and B."""
    return "A" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name)
