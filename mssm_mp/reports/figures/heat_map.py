"""The weights as a heat map, reordered to show the submatrices."""

from itertools import product

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from mssm_mp.core.arrays import Floats
from mssm_mp.core.result import Result
from mssm_mp.core.text import amount, counted, percent
from mssm_mp.reports.figures.heat_map_margins import add_margins
from mssm_mp.reports.figures.style import INK, new_figure, styled
from mssm_mp.reports.ordering import Side, arrange, mean_weight, row_sums
from mssm_mp.reports.words import gap_is_closed

# With more pieces than this, outlines would hide the cells. The bars in the margins still tell.
_MOST_PIECES = 60
_MOST_NUMBERED = 20
_BLANK = "#c8c8c8"


def heat_map_figure(result: Result) -> Figure:
    """A result that was loaded without its matrix shows each submatrix's mean weight."""
    submatrices = result.submatrices
    rows = arrange(result.shape[0], [s.rows for s in submatrices], _row_strength(result))
    columns = arrange(result.shape[1], [s.columns for s in submatrices], _by_class(result))
    cells = _cells(result, rows, columns)
    sizes = np.abs(cells[np.isfinite(cells) & (cells != 0)])
    reach = float(np.percentile(sizes, 98, method="higher")) if len(sizes) else 1.0
    with styled():
        figure = new_figure(6.5, min(6.2, 2.2 + 0.12 * min(len(submatrices), 10) + 0.2 * len(rows.shown)))
        axes = figure.add_subplot()
        image = axes.imshow(
            np.ma.masked_invalid(cells),
            cmap=matplotlib.colormaps["RdBu_r"].with_extremes(bad=_BLANK),
            vmin=-reach,
            vmax=reach,
            aspect="auto",
            interpolation="nearest",
            extent=(0, len(columns.shown), len(rows.shown), 0),
        )
        axes.spines[:].set_visible(True)
        _outline(axes, rows, columns)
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


def _row_strength(result: Result) -> Floats | None:
    """Each row's weight in the submatrices that hold it."""
    if result._weights is None:
        return None
    strength = np.zeros(result.shape[0])
    for submatrix in result.submatrices:
        strength[submatrix.rows] += row_sums(result._weights, submatrix)
    return strength


def _by_class(result: Result) -> Floats | None:
    """Columns keep the file's order, but those of one name stand together."""
    if result._labels is None:
        return None
    first: dict[str, int] = {}
    return -np.array([first.setdefault(name, len(first)) for name in result._labels[1]], dtype=float)


def _cells(result: Result, rows: Side, columns: Side) -> Floats:
    if result._weights is not None:
        return result._weights[np.ix_(rows.shown, columns.shown)]
    cells = np.zeros((len(rows.shown), len(columns.shown)))
    for number, submatrix in reversed(list(enumerate(result.submatrices))):
        cells[np.ix_(rows.inside[:, number], columns.inside[:, number])] = mean_weight(submatrix)
    return cells


def _outline(axes: Axes, rows: Side, columns: Side) -> None:
    count = rows.inside.shape[1]
    outlines: list[Rectangle] = []
    taken: list[tuple[float, float]] = []
    for number in range(count):
        down, across = rows.pieces(number), columns.pieces(number)
        if len(outlines) + len(down) * len(across) > _MOST_PIECES + count:
            continue
        pieces = [
            Rectangle((x, y), right - x, bottom - y) for (y, bottom), (x, right) in product(down, across)
        ]
        outlines += pieces
        if 1 < count <= _MOST_NUMBERED:
            _number(axes, number + 1, pieces, taken)
    axes.add_collection(
        PatchCollection(outlines, facecolor="none", edgecolor=INK, linewidth=1.0, clip_on=False, zorder=3),
        autolim=False,
    )


def _number(axes: Axes, number: int, pieces: list[Rectangle], taken: list[tuple[float, float]]) -> None:
    """In each piece that has room for it, where no other number stands."""
    width, height = axes.get_xlim()[1], axes.get_ylim()[0]
    for piece in pieces:
        x, y = piece.get_center() / np.array([width, height])
        roomy = piece.get_width() > 0.035 * width and piece.get_height() > 0.035 * height
        if roomy and all(max(abs(x - u), abs(y - v)) > 0.04 for u, v in taken):
            taken.append((x, y))
            badge = {"boxstyle": "circle,pad=0.2", "facecolor": "white", "edgecolor": INK, "linewidth": 0.5}
            axes.text(
                x * width, y * height, str(number), ha="center", va="center", size=7.5, bbox=badge, zorder=4
            )
