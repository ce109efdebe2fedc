"""Turns whatever a user passes as data into a `Matrix`."""

import os
from typing import IO, Any, cast

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike
from mssm_mp.core.matrix import Data, Matrix
from mssm_mp.core.options import Reading, flag_name
from mssm_mp.data.memory import COMMON_OPTIONS, finish, from_object
from mssm_mp.data.reader import read


def as_matrix(data: Data, reading: Reading | None = None) -> Matrix:
    """Convert a file, an array, nested lists, a DataFrame, a sparse matrix or an AnnData to a `Matrix`."""
    reading = reading or Reading()
    if isinstance(data, str | os.PathLike) or callable(getattr(type(data), "read", None)):
        return read(cast("PathLike | IO[Any]", data), **reading.given())
    honoured = set(COMMON_OPTIONS)
    if hasattr(data, "iloc"):
        honoured |= {"label_columns", "row_labels"}
    for name in reading.given():
        if name not in honoured:
            raise InputError(
                f"{flag_name(name)} is for reading a file, not a {type(data).__name__}. Leave it out."
            )
    return finish(from_object(data, reading), reading)
