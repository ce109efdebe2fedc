"""The pictures that several notebooks need: a small matrix with its submatrices, and a search tree."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike, NDArray

from mssm_mp.reports.figures.style import COLOURS

_FRAMES = ("black", "#009E73", "#7B3294", "#E69F00")


def use_style() -> None:
    """Set the size and the colours of the notebook's figures."""
    plt.rcParams.update(
        {
            "figure.dpi": 90,
            "figure.figsize": (6.5, 3),
            "figure.constrained_layout.use": True,
            "axes.titlesize": 10,
            "axes.prop_cycle": cycler(color=COLOURS),
        }
    )


def panels(count: int, per_row: int = 4) -> list[Axes]:
    """Return this many square axes in a new figure, each of the size for one small matrix."""
    width = min(count, per_row)
    height = math.ceil(count / width)
    figure = plt.figure(figsize=(2.3 * width, 2.45 * height))
    return [figure.add_subplot(height, width, number + 1) for number in range(count)]


def draw(
    cells: ArrayLike, submatrices: Iterable[Any] = (), title: str = "", axes: Axes | None = None
) -> None:
    """Draw a small matrix, red where it is positive and blue where it is negative.

    Args:
        cells: The matrix.
        submatrices: Each gets frames of its own colour, and the other cells are paler. A submatrix is an
            array of 0s and 1s, a pair (rows, columns), or a `Submatrix` of a result.
        title: The text above the matrix.
        axes: Where to draw. Default: a new figure.
    """
    values = np.asarray(cells, dtype=float)
    masks = [_mask(submatrix, values.shape) for submatrix in submatrices]
    shown = np.any(masks, axis=0) if masks else np.ones(values.shape, dtype=bool)
    axes = _grid(axes, values.shape, title)
    # One very negative cell must not make all others pale. The darkest colours stay unused, so that black
    # text is legible on every cell.
    limit = values.max() if values.max() > 0 else 1
    shades = np.where(shown, values, values / 4).clip(min=-limit) / limit
    axes.imshow(shades, cmap="RdBu_r", vmin=-1.8, vmax=1.8)
    for (i, j), value in np.ndenumerate(values):
        colour = "black" if shown[i, j] else "#444444"
        # Adding 0 turns a rounded −0 into 0.
        axes.text(j, i, f"{round(value, 1) + 0:g}", ha="center", va="center", size=8, color=colour)

    depth = np.zeros(values.shape)
    for number, mask in enumerate(masks):
        for i, j in np.argwhere(mask):
            half = 0.45 - 0.09 * depth.item(i, j)
            colour = _FRAMES[number % len(_FRAMES)]
            axes.add_patch(Rectangle((j - half, i - half), 2 * half, 2 * half, fill=False, ec=colour, lw=1.5))
        depth += mask


def draw_groups(groups: ArrayLike, title: str = "", axes: Axes | None = None) -> None:
    """Draw the number of each cell's group, on a colour for that group."""
    numbers = np.asarray(groups)
    axes = _grid(axes, numbers.shape, title)
    axes.imshow(numbers % 12, cmap="Set3", vmin=0, vmax=11)
    for (i, j), number in np.ndenumerate(numbers):
        axes.text(j, i, str(number), ha="center", va="center", size=8)


def draw_tree(labels: Mapping[tuple[int, ...], str], axes: Axes | None = None) -> None:
    """Draw a binary tree, with orange edges for the decision 1 and blue edges for the decision 0.

    Args:
        labels: The text of each node, or "". A node is named by the decisions that lead to it from the root.
        axes: Where to draw. Default: the current axes.
    """
    axes = axes or plt.gca()
    leaves = sorted((path for path in labels if (*path, 1) not in labels), reverse=True)
    x = {path: float(place) for place, path in enumerate(leaves)}
    for path in sorted(labels.keys() - x.keys(), key=len, reverse=True):
        x[path] = (x[*path, 1] + x[*path, 0]) / 2
        for decision, colour in ((1, "#D55E00"), (0, "#0072B2")):
            axes.plot([x[path], x[*path, decision]], [-len(path), -len(path) - 1], colour, linewidth=1)
    for path, label in labels.items():
        if label:
            box = {"boxstyle": "round", "facecolor": "lightgrey" if path in leaves else "white"}
            axes.text(x[path], -len(path), label, ha="center", va="center", size=9, bbox=box)
    axes.set(xticks=[], yticks=[], xlim=(-0.6, len(leaves) - 0.4), frame_on=False)
    axes.set_ylim(-max(map(len, labels)) - 0.5, 0.5)


def _grid(axes: Axes | None, shape: tuple[int, ...], title: str) -> Axes:
    axes = axes or panels(1)[0]
    axes.set(title=title, yticks=range(shape[0]), xticks=range(shape[1]))
    axes.tick_params(length=0, labelsize=8)
    return axes


def _mask(submatrix: Any, shape: tuple[int, ...]) -> NDArray[np.bool_]:
    if isinstance(submatrix, np.ndarray):
        return submatrix > 0.5
    rows, columns = (submatrix.rows, submatrix.columns) if hasattr(submatrix, "rows") else submatrix
    mask = np.zeros(shape, dtype=bool)
    mask[np.ix_(list(rows), list(columns))] = True
    return mask
