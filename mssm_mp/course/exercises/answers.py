"""Reads a student's answer, and says what is wrong with its form."""

import math
from typing import Any

import numpy as np

from mssm_mp.core.arrays import Floats

TOLERANCE = 1e-5


class WrongAnswerError(Exception):
    """Its message tells the student why."""


def require(condition: Any, reason: str) -> None:
    if not condition:
        raise WrongAnswerError(reason)


def close(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def parts(answer: Any, names: str) -> tuple[Any, ...]:
    """Return the parts of an answer that must be a tuple, such as "(rows, columns)"."""
    fits = isinstance(answer, tuple | list) and len(answer) == len(names.split(","))
    require(fits, f"The answer must have the form {names}.")
    return tuple(answer)


def array(answer: Any, shape: tuple[int, ...] | None = None) -> Floats:
    require(answer is not None, "The check got None. Is a `return` missing?")
    values = np.array(answer, dtype=float)
    wanted = "one number" if shape == () else f"an array of shape {shape}"
    require(shape in (None, values.shape), f"The check needs {wanted}, but got the shape {values.shape}.")
    require(np.isfinite(values).all(), "Every number must be finite.")
    return values


def number(answer: Any) -> float:
    return float(array(answer, ()))


def small_matrix(answer: Any) -> Floats:
    """Return a matrix that the student has invented. It must be small enough to enumerate."""
    matrix = array(answer)
    fits = matrix.ndim == 2 and matrix.size > 0 and max(matrix.shape) <= 5
    require(fits, "The answer must be a matrix with at most 5 rows and 5 columns.")
    return matrix
