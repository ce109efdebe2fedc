"""Reports how good the answers are and how soon they are found, with any-time profiles and ranks."""

from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from mssm_mp.comparison.profile_plots import anytime_panels
from mssm_mp.comparison.profiles import anytime_profile
from mssm_mp.comparison.statistics import friedman, hochberg
from mssm_mp.comparison.statistics_plots import rank_diagram
from mssm_mp.studies.definition.axes import describe
from mssm_mp.studies.definition.study_file import ReportSettings
from mssm_mp.studies.report.outcomes import StoredRun, table_of
from mssm_mp.studies.report.section import Section

_PANELS_IN_A_FIGURE = 12


def add(section: Section, runs: list[StoredRun], settings: ReportSettings) -> None:
    """Add the any-time profiles, their tables and the ranks to the section."""
    section.heading("Quality over time")
    panels = split_by(runs, settings.panels)
    caption = "Any-time profile: the mean, over the instances, of the value so far over the best value found."
    section.figure("any-time", anytime_panels({"": _profile(runs)}), caption)
    if len(panels) > 1:
        titles = list(panels)
        for number, first in enumerate(range(0, len(titles), _PANELS_IN_A_FIGURE), start=1):
            profiles = {
                title: _profile(panels[title]) for title in titles[first : first + _PANELS_IN_A_FIGURE]
            }
            section.figure(f"any-time-panels-{number}", anytime_panels(profiles), "The same, by setting.")
        section.table("panels", _final(panels), "Means of the last quality, and of the seconds to reach it.")
    longest = max(stored.run.solver.options["time_limit"] for stored in runs)
    if seconds := [time for time in settings.seconds if time <= longest]:
        section.table(
            "quality", _at_times(runs, seconds), "Mean quality after so many seconds, by each setting."
        )
    # Values that differ only by floating-point error should tie, so we round them.
    scores = table_of(runs).pivot_table("quality", "instance", "solver", sort=False).round(9)
    add_ranks(section, scores, settings, "quality at the end")


def add_ranks(section: Section, scores: pd.DataFrame, settings: ReportSettings, what: str) -> None:
    """Add Friedman's test and Hochberg's procedure, if there are at least two instances and two solvers."""
    scores = scores.dropna()
    if min(scores.shape) < 2:
        return
    test = friedman(scores)
    control = next((label for label in settings.pair[:1] if label in scores), test.mean_ranks.idxmin())
    section.heading(f"Ranks by {what}")
    section.figure(
        "ranks",
        rank_diagram(test, control),
        f"Friedman test, {test.instances:,} instances: χ² = {test.statistic:.2f}, p = {test.p_value:.3g}. "
        f"Corrected for ties: χ² = {test.tie_corrected_statistic:.2f}, p = {test.tie_corrected_p_value:.3g}.",
    )
    caption = (
        f"Hochberg's procedure at 5%, against {control}, whose mean rank is {test.mean_ranks[control]:.2f}."
    )
    section.table("ranks", hochberg(test, control), caption)


def split_by(runs: list[StoredRun], keys: Sequence[str]) -> dict[str, list[StoredRun]]:
    """Group the runs by the values that their instances have for the keys, under a label for each group.

    Keys that do not vary are ignored. The groups are sorted by the first key, then by the second, and so on.
    """
    first_seen: dict[str, dict[str, int]] = defaultdict(dict)

    def place(stored: StoredRun) -> list[int]:
        own = stored.run.instance.factors
        return [first_seen[key].setdefault(repr(own.get(key)), len(first_seen[key])) for key in keys]

    parts = defaultdict(list)
    for stored in sorted(runs, key=place):
        factors = stored.run.instance.factors
        parts[describe({key: factors[key] for key in keys if key in factors})].append(stored)
    return parts


def by_each_setting(runs: list[StoredRun]) -> dict[str, list[StoredRun]]:
    """Return all runs under `all`, and the runs with each value of each setting under that value's label."""
    keys = dict.fromkeys(key for stored in runs for key in stored.run.instance.factors if key != "seed")
    splits = (split_by(runs, [key]) for key in keys)
    return {"all": runs} | {
        title: own for parts in splits if len(parts) > 1 for title, own in parts.items() if title
    }


def _profile(runs: list[StoredRun], seconds: Sequence[float] | None = None) -> pd.DataFrame:
    return anytime_profile((stored.traced for stored in runs), seconds)


def _at_times(runs: list[StoredRun], seconds: Sequence[float]) -> pd.DataFrame:
    rows = {
        (title, f"{time:g}"): qualities
        for title, own in by_each_setting(runs).items()
        for time, qualities in _profile(own, seconds).iterrows()
    }
    return pd.DataFrame(rows).T.rename_axis(["instances", "seconds"])


def _final(panels: dict[str, list[StoredRun]]) -> pd.DataFrame:
    means = {
        title: table_of(own).groupby("solver", sort=False)[["quality", "seconds_to_best"]].mean()
        for title, own in panels.items()
    }
    rows = {
        (title, name): table[column]
        for title, table in means.items()
        for name, column in (("quality", "quality"), ("seconds", "seconds_to_best"))
    }
    return pd.DataFrame(rows).T.rename_axis(["instances", "measure"])
