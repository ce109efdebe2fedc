"""What `check` tells a student. `test_notebooks.py` tries the check of each exercise."""

import numpy as np
import pytest

from mssm_mp import InputError
from mssm_mp.course import check
from mssm_mp.course.exercises.table import CHECKS


@pytest.fixture
def said(capsys):
    def say(exercise, answer):
        check(exercise, answer)
        return capsys.readouterr().out

    return say


def test_an_unknown_exercise_is_an_error():
    with pytest.raises(InputError, match="as text"):
        check(5.2, None)


@pytest.mark.parametrize(
    "answer", [0, "yes", [], lambda *_: None], ids=["zero", "text", "empty", "no return"]
)
def test_no_check_accepts_an_empty_answer(answer, said):
    for exercise in CHECKS:
        assert said(exercise, answer).startswith(f"Exercise {exercise}: wrong. ")


@pytest.mark.parametrize("exercise", ["4.2", "9.2", "10.1"], ids=["function", "oracle", "constraint"])
def test_an_error_is_printed_with_the_line_that_raised_it(exercise, said):
    def broken(*_):
        return {}["missing"]

    text = said(exercise, broken)
    assert text.startswith(f"Exercise {exercise}: wrong. ")
    assert "KeyError" in text
    assert text.endswith('of your code: return {}["missing"]\n')


def test_an_answer_cannot_change_the_matrix_that_it_is_judged_by(said):
    def flatten(matrix, most):
        matrix[:] = 0
        return 0

    assert "wrong. The weight is too low" in said("1.3", flatten)


def test_a_matrix_that_is_too_large_to_enumerate_is_refused(said):
    assert "at most 5 rows" in said("3.1", np.eye(30))
