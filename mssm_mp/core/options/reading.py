"""The options that turn a file into a matrix."""

from __future__ import annotations

import codecs
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mssm_mp.core.errors import InputError, unknown
from mssm_mp.core.options.declaration import OptionGroup, option

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False, "none": False, "0": False}


@dataclass(frozen=True)
class Reading(OptionGroup):
    """None leaves the choice to the reader, which takes it from the file's content."""

    transpose: bool = option(False, bool, "Swap rows and columns after reading.")
    header: bool | int | None = option(
        None,
        str,
        "Is there a line of column names: yes, no, or its number.",
        accepts="bool | int | str | None",
    )
    label_columns: int | None = option(None, int, "How many leading columns hold labels.", low=0)
    row_labels: str | None = option(
        None, str, "The label column that names the rows, by name or number.", accepts="str | int | None"
    )
    sep: str | None = option(None, str, "The separator: tab, comma, semicolon, space, or one character.")
    decimal: str | None = option(None, str, "The decimal mark: point or comma.")
    encoding: str | None = option(None, str, "The text encoding, such as cp1251 or gbk.")
    sheet: str | None = option(
        None, str, "The workbook's sheet, by name or by number from 1.", accepts="str | int | None"
    )
    na_values: Sequence[str] | None = option(
        None,
        list,
        "A further spelling of a missing cell.",
        accepts="str | float | Iterable[str | float] | None",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, plain in (
            ("header", _header),
            ("row_labels", str),
            ("sep", _separator),
            ("decimal", _decimal),
            ("encoding", _encoding),
            ("sheet", str),
            ("na_values", _spellings),
        ):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, plain(getattr(self, name)))


def _header(value: object) -> bool | int:
    text = str(value).lower()
    if text in _ANSWERS:
        return _ANSWERS[text]
    if not text.isdecimal() or not int(text):
        raise InputError(f"--header must be yes, no, or the header's line number, not {value!r}.")
    return int(text)


def _separator(value: object) -> str:
    text = (SEPARATORS | {r"\t": "\t", r"\s+": " ", "whitespace": " "}).get(str(value), str(value))
    if len(text) != 1 or text in '"\r\n':
        raise InputError(f"--sep must be one character or one of {', '.join(SEPARATORS)}, not {value!r}.")
    return text


def _decimal(value: object) -> str:
    marks = {"point": ".", "comma": ",", ".": ".", ",": ","}
    if str(value) not in marks:
        raise unknown("--decimal", value, ("point", "comma"))
    return marks[str(value)]


def _encoding(value: object) -> str:
    try:
        "a".encode(str(value))
    except (LookupError, ValueError) as error:
        raise InputError(f"Unknown --encoding {value!r}. Try utf-8, cp1252, cp1251, gbk or cp932.") from error
    return codecs.lookup(str(value)).name


def _spellings(value: object) -> list[str] | None:
    several = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [str(spelling).strip() for spelling in several] or None
