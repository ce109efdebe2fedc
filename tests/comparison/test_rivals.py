import json

import numpy as np
import pytest

from mssm_mp import InputError, Matrix
from mssm_mp.comparison.recovery import match
from mssm_mp.comparison.rivals.file import read_biclusters
from mssm_mp.comparison.rivals.isa import isa
from mssm_mp.comparison.rivals.qubic import qubic
from mssm_mp.comparison.rivals.spectral import spectral

MATRIX = Matrix(np.zeros((3, 3)), ["g1", "g2", "7"], ["a", "b", "b"])


def planted(seed):
    """Three raised biclusters of 30 × 6, in 300 × 80 cells of noise."""
    rng = np.random.default_rng(seed)
    values, rows, columns = rng.normal(size=(300, 80)), rng.permutation(300), rng.permutation(80)
    implants = [(rows[30 * t :][:30], columns[6 * t :][:6]) for t in range(3)]
    for implant in implants:
        values[np.ix_(*implant)] += 5
    return values, implants


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("rival", "parameters"), [(isa, {"starts": 10}), (qubic, {})])
def test_planted_biclusters_are_recovered(rival, parameters, seed):
    values, implants = planted(seed)
    assert min(match(rival(values, 3, seed, **parameters), implants)) > 0.9


def test_qubic_takes_rows_with_the_opposite_pattern():
    values, implants = planted(0)
    values[implants[0][0][:10]] *= -1
    assert match(qubic(values, 3), implants).recovery > 0.9


def test_spectral_finds_a_checkerboard():
    rng = np.random.default_rng(0)
    rows, columns = rng.integers(4, size=80), rng.integers(3, size=30)
    values = np.exp(rng.normal(size=(4, 3))[np.ix_(rows, columns)] + rng.normal(0, 0.02, (80, 30)))
    squares = [(np.flatnonzero(rows == i), np.flatnonzero(columns == j)) for i in range(4) for j in range(3)]
    found = spectral(values, 4)
    assert (len(found), match(found, squares).relevance) == (4, 1)


@pytest.mark.parametrize("rival", [isa, qubic])
@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (5, 1), (6, 4)])
def test_a_constant_matrix_has_no_bicluster(rival, shape):
    assert rival(np.ones(shape), 2) == []


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([{"rows": [0, 2], "columns": [2, 1]}]),
        json.dumps({"submatrices": [{"rows": ["7", "g1"], "columns": ["b"]}]}),
        "submatrix\taxis\tlabel\n1\trow\tg1\n1\trow\t7\n1\tcolumn\tb\n",
        "\ufeffLabel,Axis,Submatrix\r\ng1 ,Row,x\r\n7,Row,x\r\nb,Column,x\r\n",
    ],
)
def test_another_tools_biclusters_are_read(tmp_path, text):
    (tmp_path / "found").write_text(text, encoding="utf-8")
    ((rows, columns),) = read_biclusters(tmp_path / "found", MATRIX)
    assert (rows.tolist(), columns.tolist()) == ([0, 2], [1, 2])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"rows": [3], "columns": [0]}]', "the row 3"),
        ('[{"rows": [0], "columns": ["z"]}]', "the column 'z'"),
        ("[[1, 2]]", "Give JSON"),
        ("g1\tg2\na\tb\n", "Give JSON"),
        ("", "Give JSON"),
    ],
)
def test_bad_bicluster_files(tmp_path, text, message):
    (tmp_path / "found").write_text(text)
    with pytest.raises(InputError, match=message):
        read_biclusters(tmp_path / "found", MATRIX)
