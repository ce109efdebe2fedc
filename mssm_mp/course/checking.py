"""Runs the check of one exercise, and tells the student the outcome."""

import copy
import functools
import traceback
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from mssm_mp.core.errors import InputError, MssmWarning
from mssm_mp.course.exercises.answers import WrongAnswerError
from mssm_mp.course.exercises.table import CHECKS


def check(exercise: str, answer: Any) -> None:
    """Print whether the answer to an exercise of the course is right, wrong, or not given yet.

    A wrong answer gets a reason, but never the right answer. An error in the answer is printed and not
    raised, so that a notebook always runs to its end.

    Args:
        exercise: Its number, such as "5.2".
        answer: A value or a function. None, or a function that only raises NotImplementedError, is no answer.
    """
    if exercise not in CHECKS:
        raise InputError(f'There is no exercise {exercise!r}. Give its number as text, such as "5.2".')
    print(f"Exercise {exercise}: {_outcome(CHECKS[exercise], answer)}")


def _outcome(test: Callable[[Any], None], answer: Any) -> str:
    if answer is None:
        return "not answered yet."
    try:
        with warnings.catch_warnings():
            # The checks use odd matrices on purpose, such as one with no negative cell.
            warnings.simplefilter("ignore", MssmWarning)
            test(_on_copies(answer) if callable(answer) else answer)
    except WrongAnswerError as error:
        return f"wrong. {error}"
    except Exception as error:
        causes = list(_causes(error))
        if any(isinstance(cause, NotImplementedError) and not cause.args for cause in causes):
            return "not answered yet."
        return f"wrong. The check stopped with {type(error).__name__}: {error}{_place(causes, answer)}"
    return "right."


def _on_copies(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give the function copies of its arrays and lists, so that it cannot change what it is judged by."""

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return function(*(copy.deepcopy(a) if isinstance(a, np.ndarray | list) else a for a in arguments))

    return call


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """The library wraps what a user's oracle or constraint raises, so look inside."""
    while error is not None:
        yield error
        error = error.__cause__


def _place(causes: list[BaseException], answer: Any) -> str:
    """Name the last line of the student's own cell that ran, if the error came from there."""
    cell = getattr(getattr(answer, "__code__", None), "co_filename", None)
    frames = [frame for cause in causes for frame in traceback.extract_tb(cause.__traceback__)]
    own = [frame for frame in frames if frame.filename == cell]
    return f"\nIt came from line {own[-1].lineno} of your code: {own[-1].line}" if own else ""
