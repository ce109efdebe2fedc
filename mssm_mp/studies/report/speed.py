"""Reports the time and the nodes needed to find the best value and to prove it optimal."""

import numpy as np
import pandas as pd

from mssm_mp.comparison.profile_plots import performance_panels
from mssm_mp.comparison.profiles import performance_profile
from mssm_mp.comparison.statistics_plots import wins_figure
from mssm_mp.studies.definition.study_file import ReportSettings
from mssm_mp.studies.report.outcomes import SAME_VALUE, StoredRun, table_of
from mssm_mp.studies.report.quality import split_by
from mssm_mp.studies.report.section import Section

_FIND, _PROVE, _NODES = "time to find the best value", "time to prove it", "nodes to prove it"


def add(section: Section, runs: list[StoredRun], settings: ReportSettings) -> None:
    """Add the performance profiles to the section, and compare the `pair` of solvers if there is one."""
    costs = _costs(runs)
    if len(costs[_FIND].columns) < 2:
        return
    section.heading("Cost of finding and proving")
    caption = "Performance profiles: the share of instances on which a solver is within a factor of the best."
    _profiles(section, "performance", costs, caption)
    if settings.pair and set(settings.pair) <= set(costs[_PROVE].columns):
        _head_to_head(
            section, [stored for stored in runs if stored.run.solver.label in settings.pair], settings
        )


def _head_to_head(section: Section, runs: list[StoredRun], settings: ReportSettings) -> None:
    first, second = settings.pair
    costs = _costs(runs)
    proved = costs[_PROVE].notna().all(axis=1)
    if not proved.any():
        return
    section.heading(f"{first} against {second}")
    both = {title: table[proved] for title, table in costs.items()}
    caption = f"The two alone, on the {proved.sum():,} of {len(proved):,} instances that both proved."
    _profiles(section, "pair-performance", both, caption)
    factors = pd.DataFrame({title: table[second] / table[first] for title, table in both.items()})
    spread = factors.quantile([0, 0.5, 0.75, 1]).T.set_axis(
        ["least", "median", "third_quartile", "most"], axis=1
    )
    spread.insert(0, "share_at_least_1", (factors >= 1).sum() / factors.count())
    section.table("pair", spread.dropna().rename_axis("cost"), f"The cost of {second} over that of {first}.")
    parts = split_by(runs, settings.panels)
    wins = pd.DataFrame(
        {title or "all": _wins(own) for title, own in parts.items()}, index=costs[_PROVE].columns
    ).T
    caption = "Which of the two proves the optimum sooner. An instance that neither proves goes to neither."
    section.figure("pair-wins", wins_figure(wins), caption)
    section.table("pair-wins", wins.rename_axis("instances"), "The same shares.")


def _wins(runs: list[StoredRun]) -> pd.Series:
    """Return the share of the instances on which each solver is the first to prove the optimum."""
    seconds = _costs(runs)[_PROVE]
    return seconds.eq(seconds.min(axis=1), axis=0).mean()


def _profiles(section: Section, name: str, costs: dict[str, pd.DataFrame], caption: str) -> None:
    known = {
        title: table.dropna(axis=1, how="all") if title == _NODES else table for title, table in costs.items()
    }
    profiles = {
        title: performance_profile(table) for title, table in known.items() if table.notna().any(axis=None)
    }
    if profiles:
        section.figure(name, performance_panels(profiles), caption)


def _costs(runs: list[StoredRun]) -> dict[str, pd.DataFrame]:
    """Return a table for each kind of cost, with a row per instance and seed, and a column per solver."""
    table = table_of(runs).set_index(["instance", "seed", "solver"])
    proved = table.status == "optimal"
    costs = {
        _FIND: table.seconds_to_best.where(proved | (table.quality >= 1 - SAME_VALUE)),
        _PROVE: table.seconds.where(proved),
        # A proof at the root may report 0 nodes. We count 1, because a profile divides by the least cost.
        _NODES: np.maximum(table.nodes.where(proved).astype(float), 1),
    }
    solvers = table.index.unique("solver")
    return {title: cost.astype(float).unstack()[solvers] for title, cost in costs.items()}
