"""Turns a block of cells into numbers, by the quickest way that reads all of them."""

import csv
import io
from contextlib import suppress
from functools import cache

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.data.cells import Spelling
from mssm_mp.data.formats.records import GAP

# pandas keeps 17 digits, counting the zeros after the point, which would blunt numbers as small as this.
_TINY = 1e-4


class StrayCellError(Exception):
    def __init__(self, position: int, text: str) -> None:
        self.position, self.text = position, text.strip()


def parse(block: str, spelling: Spelling, large: bool) -> Floats:
    """`block` holds cells with GAP between them. In a `large` file, speed is worth the last binary digit."""
    comma = spelling.decimal == ","
    # Python reads 1_000 as a number, and pandas ends a cell at a NUL.
    usual = "_" not in block and "\0" not in block and not (comma and "." in block)
    pointed = block.replace(",", ".") if comma and usual else block
    if usual:
        with suppress(ValueError):
            if large and (numbers := _by_pandas(pointed, spelling)) is not None:
                return numbers
            return np.fromiter(map(float, pointed.split(GAP)), np.float64)
    value_of = cache(spelling.value_of)
    cells = block.split(GAP)
    numbers = np.empty(len(cells))
    for position, cell in enumerate(pointed.split(GAP)):
        if usual and cell[-1:].isdigit():
            try:
                numbers[position] = float(cell)
                continue
            except ValueError:
                pass
        if (value := value_of(cells[position])) is None:
            raise StrayCellError(position, cells[position])
        numbers[position] = value
    return numbers


def _by_pandas(block: str, spelling: Spelling) -> Floats | None:
    """As one long column, which pandas converts in the order of memory and so faster than a wide table."""
    import pandas as pd

    words = spelling.missing_words
    numbers = pd.read_csv(
        io.BytesIO((block + GAP).encode()),
        sep="\x1e",
        lineterminator=GAP,
        quoting=csv.QUOTE_NONE,
        header=None,
        names=["cell"],
        low_memory=False,
        skip_blank_lines=False,
        keep_default_na=False,
        na_values={*words, *map(str.lower, words), *map(str.upper, words)},
    )["cell"].to_numpy()
    # The type is left to pandas, which reads counts quicker as integers.
    if numbers.dtype.kind not in "if":
        return None
    numbers = numbers.astype(np.float64, copy=False)
    return None if np.fmax.reduce(np.abs(numbers)) < _TINY else numbers
