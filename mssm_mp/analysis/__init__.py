"""Plots, the report, enrichment, profiles and statistics."""

from mssm_mp.core.lazy import exports

_HOMES = {
    "convergence_figure": "convergence",
    "heat_map_figure": "heat_map",
    "report": "output",
    "Traced": "profiles",
    "anytime_profile": "profiles",
    "performance_profile": "profiles",
    "friedman": "statistics",
    "hochberg": "statistics",
    "match": "recovery",
    "enrichment_difference": "term_difference",
}

__all__ = list(_HOMES)

__getattr__, __dir__ = exports(__name__, _HOMES)
