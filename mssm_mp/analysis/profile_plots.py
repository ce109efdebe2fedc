"""Draws any-time profiles and performance profiles."""

from collections.abc import Mapping
from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mssm_mp.analysis.profiles import Traced, anytime_profile
from mssm_mp.core.result import Result


def anytime_figure(results: Mapping[str, Result]) -> Figure:
    """The any-time profile of several results on one matrix, by their labels."""
    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    draw_anytime(axes, anytime_profile(Traced(label, 0, result.trace) for label, result in results.items()))
    figure.legend(loc="outside right upper")
    return figure


def draw_anytime(axes: Axes, profile: pd.DataFrame) -> None:
    _draw_steps(axes, profile[profile.index > 0])
    axes.set(xlabel="seconds", ylabel="share of the best value")


def _draw_steps(axes: Axes, profile: pd.DataFrame) -> None:
    for (label, shares), dashes in zip(profile.items(), cycle(["-", "--", "-.", ":"]), strict=False):
        axes.step(profile.index, shares, where="post", linestyle=dashes, label=str(label).replace("$", r"\$"))
    axes.set(xscale="log", ylim=(-0.02, 1.02))
