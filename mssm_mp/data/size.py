"""Limits on the size of a matrix. Readers check them before they allocate memory."""

from mssm_mp.core.errors import InputError

MAX_CELLS = 500_000_000
# Each row and column has a label, which takes far more memory than a cell.
MAX_SIDE = 10_000_000
MAX_LINE = 100_000_000
MAX_PIPED_BYTES = 16_000_000_000
# A workbook's strings are all held in memory.
MAX_WORKBOOK_BYTES = 2_000_000_000


def fits(rows: int, columns: int) -> bool:
    return rows * columns <= MAX_CELLS and max(rows, columns) <= MAX_SIDE


def check_size(rows: int, columns: int, *, at_least: bool = False) -> None:
    if not fits(int(rows), int(columns)):
        raise InputError(
            f"The matrix is {'at least ' if at_least else ''}{rows:,} × {columns:,}, past the limit of "
            f"{MAX_CELLS:,} cells and {MAX_SIDE:,} a side. Keep fewer rows, such as the most variable genes."
        )
