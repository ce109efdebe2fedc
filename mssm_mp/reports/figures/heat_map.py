"""Draws the weights as a heat map, with rows and columns reordered to show the submatrices."""

from itertools import product

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mssm_mp.core.arrays import Floats
from mssm_mp.core.discovery import Discovery
from mssm_mp.core.result import Result, gap_is_closed
from mssm_mp.core.text import amount, counted, percent
from mssm_mp.reports.figures.discovery_map import DiscoveryMap
from mssm_mp.reports.figures.heat_map_margins import add_margins
from mssm_mp.reports.figures.style import INK, new_figure, styled
from mssm_mp.reports.ordering import AxisOrder, arrange, mean_weight, row_sums

# With more pieces than this, outlines would hide the cells. The margins still show the members.
_MAX_PIECES = 60
_MAX_NUMBERED = 20
_BLANK = "#c8c8c8"


def heat_map_figure(result: Result | Discovery) -> Figure:
    """Return a matplotlib figure of the weights, with each submatrix outlined.

    A result that was loaded from JSON has no matrix, so the figure shows only each submatrix's mean weight.
    To see every cell, pass the result that `report(result, data)` returns. A discovery is drawn as z-scores.
    """
    if isinstance(result, Discovery):
        return DiscoveryMap(result).whole()
    submatrices = result.submatrices
    rows = arrange(result.shape[0], [s.rows for s in submatrices], _row_priority(result))
    columns = arrange(result.shape[1], [s.columns for s in submatrices], _column_priority(result))
    cells = _cells(result, rows, columns)
    sizes = np.abs(cells[np.isfinite(cells) & (cells != 0)])
    colour_limit = float(np.percentile(sizes, 98, method="higher")) if len(sizes) else 1.0
    with styled():
        figure = new_figure(6.5, min(6.2, 2.2 + 0.12 * min(len(submatrices), 10) + 0.2 * len(rows.shown)))
        axes = figure.add_subplot()
        image = axes.imshow(
            np.ma.masked_invalid(cells),
            cmap=matplotlib.colormaps["RdBu_r"].with_extremes(bad=_BLANK),
            vmin=-colour_limit,
            vmax=colour_limit,
            aspect="auto",
            interpolation="nearest",
            extent=(0, len(columns.shown), len(rows.shown), 0),
        )
        axes.spines[:].set_visible(True)
        _draw_outlines(axes, rows, columns)
        add_margins(axes, result, rows, columns)
        label = "Mean weight" if result._weights is None else "Weight"
        if result._weights is not None and np.isinf(cells).any():
            label += " (grey: forbidden)"
        bar = figure.colorbar(
            image,
            ax=axes,
            shrink=0.55 if len(rows.shown) > 10 else 0.9,
            aspect=18,
            pad=0.025,
            extend="both",
            label=label,
        )
        bar.formatter.set_powerlimits((-3, 5))  # type: ignore[attr-defined]
        figure.suptitle(_title(result), fontsize=10)
    return figure


def _title(result: Result) -> str:
    found = counted(len(result.submatrices), "submatrix", "submatrices")
    proof = "proved optimal" if gap_is_closed(result) else f"gap {percent(result.gap)}"
    return f"{found}, value {amount(result.objective)} ({proof})"


def _row_priority(result: Result) -> Floats | None:
    """Return each row's total weight in the submatrices that contain it, or None without the matrix."""
    if result._weights is None:
        return None
    priority = np.zeros(result.shape[0])
    for submatrix in result.submatrices:
        priority[submatrix.rows] += row_sums(result._weights, submatrix)
    return priority


def _column_priority(result: Result) -> Floats | None:
    """Return priorities that keep the columns in the file's order, but group those with the same name."""
    if result._labels is None:
        return None
    first: dict[str, int] = {}
    return -np.array([first.setdefault(name, len(first)) for name in result._labels[1]], dtype=float)


def _cells(result: Result, rows: AxisOrder, columns: AxisOrder) -> Floats:
    if result._weights is not None:
        return result._weights[np.ix_(rows.shown, columns.shown)]
    cells = np.zeros((len(rows.shown), len(columns.shown)))
    for number, submatrix in reversed(list(enumerate(result.submatrices))):
        cells[np.ix_(rows.inside[:, number], columns.inside[:, number])] = mean_weight(submatrix)
    return cells


def _draw_outlines(axes: Axes, rows: AxisOrder, columns: AxisOrder) -> None:
    count = rows.inside.shape[1]
    outlines: list[Rectangle] = []
    taken: list[tuple[float, float]] = []
    for number in range(count):
        down, across = rows.pieces(number), columns.pieces(number)
        if len(outlines) + len(down) * len(across) > _MAX_PIECES + count:
            continue
        pieces = [
            Rectangle((x, y), right - x, bottom - y) for (y, bottom), (x, right) in product(down, across)
        ]
        outlines += pieces
        if 1 < count <= _MAX_NUMBERED:
            _draw_number(axes, number + 1, pieces, taken)
    axes.add_collection(
        PatchCollection(outlines, facecolor="none", edgecolor=INK, linewidth=1.0, clip_on=False, zorder=3),
        autolim=False,
    )


def _draw_number(axes: Axes, number: int, pieces: list[Rectangle], taken: list[tuple[float, float]]) -> None:
    """Write the submatrix's number in each piece that is large enough and not too near another number."""
    width, height = axes.get_xlim()[1], axes.get_ylim()[0]
    for piece in pieces:
        x, y = piece.get_center() / np.array([width, height])
        fits = piece.get_width() > 0.035 * width and piece.get_height() > 0.035 * height
        if fits and all(max(abs(x - u), abs(y - v)) > 0.04 for u, v in taken):
            taken.append((x, y))
            badge = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": INK, "linewidth": 0.5}
            axes.text(
                x * width, y * height, str(number), ha="center", va="center", size=7.5, bbox=badge, zorder=4
            )
