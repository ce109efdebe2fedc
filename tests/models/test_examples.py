"""The top-level models/ folder stays in step with the builders."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from support.formulations import needs
from support.matrices import EXAMPLE

FOLDER = Path(__file__).parents[2] / "models"


def test_the_lp_files_are_current(tmp_path):
    runpy.run_path(FOLDER / "write_examples.py")["write_examples"](tmp_path)
    fresh, kept = (
        {p.parent.name: p.read_text() for p in root.glob("*/example.lp")} for root in (tmp_path, FOLDER)
    )
    assert len(fresh) == 6
    assert fresh == kept, "run: python models/write_examples.py"


def covered(submatrices):
    mask = np.zeros(EXAMPLE.shape, dtype=bool)
    for submatrix in submatrices:
        mask[np.ix_(submatrix.rows, submatrix.columns)] = True
    return mask


@pytest.mark.parametrize(
    ("name", "unconstrained", "holds"),
    [
        ("boolean", 27.3, lambda *found: (EXAMPLE[covered(found)] < 0).sum() <= 1),
        ("big_m", 27.3, lambda one: len(one.rows) <= len(one.columns) <= 3),
        ("disjoint_mip", 38.3, lambda one, two: not {*one.columns} & {*two.columns}),
        ("cover_mip", 38.6, lambda *found: covered(found).sum() <= 12),
        pytest.param(
            "cover_miqcp",
            38.6,
            lambda one, two: len({*one.columns} & {*two.columns}) >= 3,
            marks=needs("scip"),
        ),
        ("set_packing", 38.3, lambda one, two: (one.shape, two.shape) != ((4, 4), (2, 2))),
    ],
)
def test_each_script_adds_a_constraint_that_bites(name, unconstrained, holds):
    result = runpy.run_path(FOLDER / name / "extend.py")["result"]
    assert result.status == "optimal"
    assert 0 < result.objective < unconstrained - 0.05
    assert holds(*result.submatrices)
