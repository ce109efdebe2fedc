"""The names that version 0.1.0 released here. They now live in `mssm_mp.reports` and `mssm_mp.comparison`."""

import sys

from mssm_mp.comparison import (
    Traced,
    anytime_profile,
    enrichment_difference,
    friedman,
    hochberg,
    match,
    performance_profile,
    profile_plots,
    statistics_plots,
)
from mssm_mp.reports import convergence_figure, heat_map_figure, report

__all__ = [
    "Traced",
    "anytime_profile",
    "convergence_figure",
    "enrichment_difference",
    "friedman",
    "heat_map_figure",
    "hochberg",
    "match",
    "performance_profile",
    "report",
]

# This lets `import mssm_mp.analysis.profile_plots` work, although this module is not a package.
sys.modules[f"{__name__}.profile_plots"] = profile_plots
sys.modules[f"{__name__}.statistics_plots"] = statistics_plots
