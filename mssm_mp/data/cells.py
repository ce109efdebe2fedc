"""How numbers and missing cells are spelled."""

import math
import re
from collections.abc import Iterable
from typing import Any

MISSING_WORDS = ("", "NA", "NaN", "null", "#N/A", "N/A", "<NA>", "None", "-nan")

_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.IGNORECASE)
# Typographic signs, and the marks that only ever stand between thousands.
_SIGNS = str.maketrans({"−": "-", "–": "-", "－": "-", "．": ".", "∞": "inf"})
_SPACED = re.compile(r"[+-]?\d{1,3}([\u00a0\u202f\u2009\udca0'’]\d{3})+([.,]\d*)?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}


def number(text: str, decimal: str | None = None) -> float | None:
    """None where it is no number. Thousands may be grouped only once the decimal mark is known."""
    if not text.isascii() or "'" in text:
        text = text.translate(_SIGNS)
        if _SPACED.fullmatch(text):
            text = re.sub(r"[^\d.,+-]", "", text)
    if decimal and _GROUPED[decimal].fullmatch(text):
        text = text.replace("," if decimal == "." else ".", "")
    if decimal == ",":
        if "." in text:
            return None
        text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


class Spelling:
    """The spellings of one source."""

    def __init__(self, na_values: Iterable[str] | None = None, decimal: str | None = None) -> None:
        self.decimal = decimal
        self.na_values = list(na_values or ())
        self.missing_words = [*MISSING_WORDS, *self.na_values]
        self._missing = {word.lower() for word in self.missing_words}

    @property
    def missing_numbers(self) -> list[float]:
        """Codes such as -999, which also stand for -999.0 and for a number in a binary file."""
        return [code for word in self.na_values if (code := number(word)) is not None]

    def is_missing(self, text: str) -> bool:
        return text.lower() in self._missing

    def value_of(self, cell: Any) -> float | None:
        """NaN for a missing cell, and None for one that is not a number."""
        if isinstance(cell, str):
            text = cell.strip()
            return math.nan if self.is_missing(text) else number(text, self.decimal)
        try:
            return math.nan if cell is None else float(cell)
        except (TypeError, ValueError, OverflowError):
            return None
