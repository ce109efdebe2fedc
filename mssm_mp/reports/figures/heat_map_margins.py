"""Draws the heat map's margins: the membership bars, the labels, and the classes of the samples."""

from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation, Transform, blended_transform_factory

from mssm_mp.core.result import Result
from mssm_mp.core.text import counted
from mssm_mp.reports.figures.style import INK, plot_text
from mssm_mp.reports.ordering import AxisOrder

_MAX_NAMES = 45
_LONGEST_NAME = 24
_MAX_BARS = 10
# The first colours avoid red and blue, because the heat map uses those for the weights.
CLASS_COLOURS = (
    *("#009E73", "#E69F00", "#7B5EA7", "#F0E442", "#555555", "#CC79A7", "#56B4E9"),
    *("#999933", "#882255", "#BBBBBB", "#332288", "#D55E00", "#99DDCC", "#000000"),
)
# The width of a membership bar, and the distance from one bar to the next, in inches.
_BAR, _PITCH = 0.07, 0.115


def add_margins(axes: Axes, result: Result, rows: AxisOrder, columns: AxisOrder) -> None:
    row_names, column_names = _names(result, 0, rows), _names(result, 1, columns)
    for number in range(min(len(result.submatrices), _MAX_BARS)):
        _draw_bars(axes, number, rows, columns)
    axes.set(xticks=[], yticks=[])
    axes.tick_params(length=0, labelsize=7)
    axes.yaxis.tick_right()
    if len(row_names) <= _MAX_NAMES:
        axes.set_yticks(np.arange(len(row_names)) + 0.5, _tick_labels(row_names))
    axes.set_ylabel(_axis_title(result.shape[0], "row", rows))
    axes.yaxis.labelpad = 6 + 72 * _PITCH * min(len(result.submatrices), _MAX_BARS)
    axes.set_xlabel(_axis_title(result.shape[1], "column", columns))
    classes = list(dict.fromkeys(result._labels[1])) if result._labels else []
    if 1 < len(classes) <= min(len(CLASS_COLOURS), result.shape[1] / 3) and result.shape[1] > 12:
        _draw_classes(axes, column_names, classes)
    elif len(column_names) <= _MAX_NAMES:
        upright = len(column_names) * (max(map(len, column_names)) + 1) > 80
        axes.set_xticks(np.arange(len(column_names)) + 0.5, _tick_labels(column_names), rotation=90 * upright)


def _names(result: Result, axis: int, side: AxisOrder) -> list[str]:
    """Return the labels of the drawn rows (axis 0) or columns (axis 1).

    A result without its matrix knows only the labels inside its submatrices. The others are left empty.
    """
    if result._labels:
        return [result._labels[axis][line] for line in side.shown]
    known: dict[int, str] = {}
    for s in result.submatrices:
        known.update(zip((s.rows, s.columns)[axis], (s.row_labels, s.column_labels)[axis], strict=True))
    return [known.get(int(line), "") for line in side.shown]


def _tick_labels(names: list[str]) -> list[str]:
    return [plot_text(name, _LONGEST_NAME) for name in names]


def _axis_title(size: int, noun: str, side: AxisOrder) -> str:
    """Return the axis title, which gives the number of rows or columns and how many of them are drawn."""
    members, others = (
        f"1 in {step:,}" if step > 1 else "all" for step in (side.member_step, side.other_step)
    )
    if side.other_step == 1:
        return counted(size, noun)
    if members == others or not side.inside.any():
        return f"{counted(size, noun)} ({others} shown)"
    return f"{counted(size, noun)} (shown: {members} inside the submatrices, {others} outside)"


def _draw_bars(axes: Axes, number: int, rows: AxisOrder, columns: AxisOrder) -> None:
    """Draw one bar left of the map and one above it, to mark a submatrix's rows and columns."""
    inches = axes.figure.dpi_scale_trans
    corner = inches + ScaledTranslation(0, 1, axes.transAxes)  # type: ignore[arg-type]
    left = blended_transform_factory(corner, axes.transData)
    above = blended_transform_factory(axes.transData, corner)
    middle = (number + 0.75) * _PITCH
    lane = (middle - _BAR / 2, middle + _BAR / 2)
    for pieces, colour in ((np.array([[0, len(rows.shown)]]), "#eeeeee"), (rows.pieces(number), INK)):
        spans = [(start, end - start) for start, end in pieces]
        _fill(axes, [(-lane[1], y, _BAR, height) for y, height in spans], left, colour)
    for pieces, colour in ((np.array([[0, len(columns.shown)]]), "#eeeeee"), (columns.pieces(number), INK)):
        _fill(axes, [(start, lane[0], end - start, _BAR) for start, end in pieces], above, colour)
    axes.text(-middle, middle, str(number + 1), transform=corner, ha="center", va="center", size=7.5)


def _fill(
    axes: Axes, boxes: list[tuple[float, float, float, float]], transform: Transform, colour: str
) -> None:
    corners = [[(x, y), (x + w, y), (x + w, y + h), (x, y + h)] for x, y, w, h in boxes]
    axes.add_collection(
        PolyCollection(corners, transform=transform, facecolor=colour, linewidth=0, clip_on=False),
        autolim=False,
    )


def _draw_classes(axes: Axes, names: list[str], classes: list[str]) -> None:
    """Draw a colour strip and a legend for repeated column names, which stand for classes of samples."""
    colours = dict(zip(classes, CLASS_COLOURS, strict=False))
    strip = axes.inset_axes((0, -0.04, 1, 0.028))
    strip.imshow([[to_rgb(colours[name]) for name in names]], aspect="auto", interpolation="nearest")
    strip.set_axis_off()
    axes.xaxis.labelpad = 18
    handles = [Patch(color=colour) for colour in colours.values()]
    lines = ceil(len(classes) / (80 // (6 + min(_LONGEST_NAME, max(map(len, classes))))))
    across = ceil(len(classes) / lines)
    axes.figure.legend(
        handles,
        _tick_labels(classes),
        loc="outside lower center",
        ncols=across,
        fontsize=8,
        handlelength=1,
        columnspacing=1.4,
    )
