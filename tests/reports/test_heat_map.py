import numpy as np
import pandas as pd
from support.matrices import EXAMPLE

import mssm_mp
from mssm_mp.reports import convergence_figure, heat_map_figure
from mssm_mp.reports.ordering import arrange


def test_the_pieces_are_exactly_the_members():
    rng = np.random.default_rng(0)
    for count in (0, 1, 2, 5, 12):
        members = [np.flatnonzero(rng.random(50) < 0.3).tolist() for _ in range(count)]
        side = arrange(50, members, rng.random(50))
        assert sorted(side.shown) == list(range(50))
        for number, lines in enumerate(members):
            assert (
                sorted(line for start, end in side.pieces(number) for line in side.shown[start:end]) == lines
            )


def test_a_chain_of_overlaps_is_drawn_unbroken():
    members = [[2, 3, 4], [0, 1, 2], [6, 7], [4, 5, 6]]
    assert [len(arrange(9, members).pieces(number)) for number in range(4)] == [1, 1, 1, 1]


def test_thinning_keeps_a_small_submatrix_in_sight():
    side = arrange(60_000, [list(range(30_000)), [59_999]])
    assert len(side.shown) < 2500
    assert 59_999 in side.shown
    assert arrange(60_000, [[5, 7, 9]]).inside.mean() > 0.03


def test_the_plots_show_the_result_s_own_numbers():
    frame = pd.DataFrame(EXAMPLE, list("abcdef"), list("uvwxyz"))
    result = mssm_mp.solve(frame, method="cpgc")
    axes = heat_map_figure(result).axes[0]
    rows, columns = (
        [label.get_text() for label in axis.get_ticklabels()] for axis in (axes.yaxis, axes.xaxis)
    )
    np.testing.assert_array_equal(axes.images[0].get_array(), frame.loc[rows, columns])
    assert (set(rows[:4]), columns[:4]) == (set("abde"), list("vxyz"))

    lines = {line.get_label(): line for line in convergence_figure(result).axes[0].lines}
    assert list(lines["Upper bound: 27.3"].get_ydata()) == [point.bound for point in result.trace]
    assert list(lines["Best answer: 27.3"].get_ydata()) == [point.objective for point in result.trace]
