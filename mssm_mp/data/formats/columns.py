"""Finds the columns that hold labels."""

from mssm_mp.core.errors import InputError
from mssm_mp.data.formats.read_log import ReadLog, quoted
from mssm_mp.data.formats.sample import (
    NUMBER,
    WORD,
    Row,
    all_digits,
    increasing,
    mostly_fractional,
    pattern,
    word_share,
)
from mssm_mp.data.labels import TEXT_SHARE, is_annotation_name, is_corner_name, is_identifier_name


def count_trailing(body: list[Row], width: int) -> int:
    """Count the columns of text to the right of the values."""
    last = max((row.kinds.rfind(NUMBER, 0, width) for row in body), default=width - 1)
    worded = [j for j in range(last + 1, width) if word_share(body, j)]
    return width - worded[0] if worded else 0


def count_leading(names: list[str] | None, body: list[Row], end: int, log: ReadLog) -> int:
    """Count the label columns to the left of the values.

    R writes a header with no cell above the row names. `names` then starts with an empty string.
    """
    count = int(end > 1 and _first_is_labels(names, body, end, log))
    text = [j for j in range(count, end - 1) if word_share(body, j) > TEXT_SHARE]
    if text:
        for j in range(count, text[-1]):
            numbers = any(row.kinds[j] == NUMBER for row in body)
            if numbers and j not in text and not _describes_rows(names, body, j):
                row = next(row for row in body if row.kinds[text[-1]] == WORD)
                raise InputError(
                    f"{row.holding(text[-1])}, to the right of numbers. If those are labels too, "
                    f"give --label-columns {text[-1] + 1}; if it marks a missing cell, use --na-values."
                )
        count = text[-1] + 1
    while 0 < count < end - 1 and names and _describes_rows(names, body, count):
        count += 1
    if names and 0 < count < end - 2 and len(body) >= 5 and _like_identifiers(names, body, count):
        log.warn(
            f"Took column {count + 1} ({quoted(names[count])}) for values, though only it is whole numbers. "
            f"If they are labels, give --label-columns {count + 1}."
        )
    return count


def choose_name_column(body: list[Row], columns: list[int]) -> int | None:
    """Choose the label column that names the rows: the first with words that are mostly distinct.

    If there is no such column, choose the one with the most distinct labels.
    """
    distinct = {j: len({row.cells[j] for row in body} - {""}) for j in columns}
    filled = [j for j in columns if distinct[j]]
    worded = [j for j in filled if word_share(body, j) > 0.5 and distinct[j] > len(body) / 2]
    return next(iter(worded or sorted(filled, key=lambda j: -distinct[j])), None)


def _first_is_labels(names: list[str] | None, body: list[Row], end: int, log: ReadLog) -> bool:
    cells = [row.cells[0] for row in body]
    if word_share(body, 0) > 0.5 or (names and (not names[0] or is_corner_name(names[0]))):
        return True
    if not all_digits(cells) or (names and pattern(names[0]) in map(pattern, names[1:end])):
        return False
    if any(len(cell) > 1 and cell.startswith("0") for cell in cells):
        return True
    distinct = len(set(cells)) == len(cells)
    if distinct and word_share(body, 1) > TEXT_SHARE and end > 2:
        return True
    stands_out = mostly_fractional(body, 1) and len(set(cells)) > len(cells) / 2
    column = f"column 1 ({quoted(names[0])})" if names else "column 1"
    unclear = InputError(
        f"Cannot tell if {column} holds row names that are numbers, or values. "
        "Say which with --label-columns 1 or --label-columns 0."
    )
    if not names:
        if stands_out and len(cells) >= 5 and increasing(cells):
            raise unclear
        return False
    in_series = end > 2 and len(set(map(pattern, names[1:end]))) == 1
    if (distinct and in_series) or (stands_out and (distinct or in_series)):
        log.warn(f"Took {column} for row names. If it holds values, give --label-columns 0.")
        return True
    if stands_out or (distinct and len(cells) >= 4 and increasing(cells)):
        raise unclear
    if distinct and len(cells) >= 2:
        log.warn(f"Took {column} for values. If it names the rows, give --label-columns 1.")
    return False


def _describes_rows(names: list[str] | None, body: list[Row], column: int) -> bool:
    """Return whether the column describes the rows, as Entrez ID and Length do, and holds no measurements."""
    if names and not names[column]:
        return not any(row.cells[column] for row in body)
    if not names or not is_annotation_name(names[column]):
        return False
    numbers = [row.cells[column].removesuffix(".0") for row in body if row.kinds[column] == NUMBER]
    return all_digits(numbers) or (is_identifier_name(names[column]) and word_share(body, column) > 0)


def _like_identifiers(names: list[str], body: list[Row], column: int) -> bool:
    cells = [row.cells[column] for row in body]
    apart = pattern(names[column]) not in map(pattern, names[column + 1 :])
    return (
        apart and all_digits(cells) and len(set(cells)) == len(cells) and mostly_fractional(body, column + 1)
    )
