"""Turns the annotations of the samples into strips of colour, for the top of a heat map."""

from collections import Counter
from dataclasses import dataclass
from itertools import cycle
from math import ceil

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from mssm_mp.biology.associations import as_numbers, can_be_tested
from mssm_mp.core.arrays import Floats
from mssm_mp.core.discovery import Discovery
from mssm_mp.reports.figures.heat_map_margins import CLASS_COLOURS
from mssm_mp.reports.figures.style import plot_text

_MAX_TRACKS = 6
_LONGEST_NAME = 18
# About this many characters fit on one line of a legend.
_LEGEND_WIDTH = 76
_RARE = "#e4e4e4"

Colour = tuple[float, float, float]


@dataclass(frozen=True)
class Track:
    name: str
    colours: Floats
    """The red, green and blue of each column. A missing value is white."""
    legend: dict[str, Colour]

    @property
    def legend_lines(self) -> int:
        return ceil(len(self.legend) / (_LEGEND_WIDTH // (6 + max(map(len, self.legend)))))

    def draw_legend(self, axes: Axes) -> None:
        axes.legend(
            [Patch(color=colour) for colour in self.legend.values()],
            list(self.legend),
            loc="center left",
            ncols=ceil(len(self.legend) / self.legend_lines),
            fontsize=7.5,
            handlelength=1,
            handletextpad=0.4,
            columnspacing=1.2,
            labelspacing=0.3,
            borderaxespad=0,
        )


def tracks_of(discovery: Discovery) -> list[Track]:
    """Return a track for each of the annotations that go best with the submatrices."""

    def least_q_value(name: str) -> float:
        # The annotation of a contrast has no test, and comes first.
        return min((one.q_value for one in discovery.associations if one.annotation == name), default=-1)

    names = sorted(
        (n for n, texts in discovery.annotations.items() if can_be_tested(texts)), key=least_q_value
    )
    palette = cycle(map(to_rgb, CLASS_COLOURS))
    tracks = []
    for name in names[:_MAX_TRACKS]:
        texts = discovery.annotations[name]
        if (values := as_numbers(texts)) is not None:
            colours, legend = _shades(values)
        else:
            common = sorted(text for text, _ in Counter(filter(None, texts)).most_common(len(CLASS_COLOURS)))
            colours, legend = _categories(texts, dict(zip(common, palette, strict=False)))
        tracks.append(Track(plot_text(name, _LONGEST_NAME), colours, legend))
    return tracks


def _shades(values: Floats) -> tuple[Floats, dict[str, Colour]]:
    low, high = np.nanmin(values), np.nanmax(values)
    scale = matplotlib.colormaps["viridis"].with_extremes(bad="white")
    legend = {f"{low + share * (high - low):.3g}": to_rgb(scale(share)) for share in (0.0, 0.5, 1.0)}
    return scale((values - low) / (high - low or 1))[:, :3], legend


def _categories(texts: list[str], colours: dict[str, Colour]) -> tuple[Floats, dict[str, Colour]]:
    legend = {plot_text(text, 2 * _LONGEST_NAME): colour for text, colour in colours.items()}
    if set(texts) - {"", *colours}:
        legend["(others)"] = to_rgb(_RARE)
    return np.array([colours.get(text, to_rgb(_RARE if text else "white")) for text in texts]), legend
