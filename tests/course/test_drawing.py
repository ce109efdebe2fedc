"""The pictures of the course show the cells and the nodes that they are given."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import mssm_mp
from mssm_mp.course import draw, draw_tree

M = np.array([[2.0, -9, 1], [-9, -0.01, -9]])


@pytest.fixture
def axes():
    return Figure().add_subplot()


@pytest.mark.parametrize("form", ["array", "pair", "result"])
def test_each_form_of_a_submatrix_frames_its_cells(form, axes):
    forms = {"array": (M > 0) * 1, "pair": ([0], [0, 2]), "result": mssm_mp.solve(M).submatrices[0]}
    draw(M, [forms[form]], axes=axes)
    assert np.allclose([patch.get_center() for patch in axes.patches], [(0, 0), (2, 0)])
    assert [text.get_text() for text in axes.texts] == ["2", "-9", "1", "-9", "0", "-9"]


def test_the_frames_of_a_shared_cell_do_not_hide_each_other(axes):
    draw(M, [([0], [0]), ([0], [0])], axes=axes)
    outer, inner = axes.patches
    assert inner.get_width() < outer.get_width()
    assert inner.get_edgecolor() != outer.get_edgecolor()


def test_a_parent_stands_above_the_middle_of_its_children(axes):
    draw_tree({(0,): "c", (1, 0): "b", (1, 1): "a", (): "root", (1,): "left"}, axes)
    places = {text.get_text(): text.get_position() for text in axes.texts}
    assert places == {"a": (0, -2), "b": (1, -2), "c": (2, -1), "left": (0.5, -1), "root": (1.25, 0)}
