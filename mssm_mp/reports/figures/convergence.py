"""Plots the value of the best answer and the bound against time."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from mssm_mp.core.result import Result, TracePoint
from mssm_mp.core.text import amount
from mssm_mp.reports.figures.style import COLOURS, new_figure, styled
from mssm_mp.reports.words import bound_name

# The vertical axis ends at about this many times the final bound. The first bound, the sum of the positive
# cells, can be so high that the rest of the plot would look flat.
_HEADROOM = 3


def convergence_figure(result: Result) -> Figure:
    """Return a matplotlib figure of the best value found and of the bound, over time.

    The optimum lies in the band between the two lines. Call `savefig` on the figure to write it to a file.
    """
    trace = result.trace or [TracePoint(result.seconds, result.objective, result.bound)]
    seconds, best, bound = np.array([(point.seconds, point.objective, point.bound) for point in trace]).T
    with styled():
        figure = new_figure(6.5, 2.9)
        axes = figure.add_subplot()
        axes.fill_between(seconds, best, bound, step="post", color="black", alpha=0.06, linewidth=0)
        for values, name, colour, line in (
            (bound, bound_name(result), COLOURS[1], (0, (4, 1.5))),
            (best, "Best answer", COLOURS[0], "solid"),
        ):
            label = f"{name}: {amount(values[-1])}"
            axes.step(seconds, values, where="post", color=colour, linestyle=line, label=label)
            axes.plot(seconds[-1], values[-1], "o", color=colour, markersize=4, clip_on=False)
        if result.bound > 0 and 0 <= best.min() <= best.max() <= result.bound:
            axes.set_ylim(0, 1.06 * min(bound.max(), _HEADROOM * result.bound))
        axes.set(xlabel="Time (s)", ylabel="Sum of weights")
        if 0 < 30 * seconds[0] < seconds[-1]:
            axes.set(xscale="log", xlabel="Time (s, logarithmic)")
            axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axes.xaxis.set_minor_formatter(NullFormatter())
        else:
            axes.set_xlim(left=0)
        axes.grid(axis="y")
        axes.set_axisbelow(True)
        figure.legend(loc="outside upper right", ncols=2)
    return figure
