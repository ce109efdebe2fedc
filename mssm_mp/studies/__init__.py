"""Runs many solves, here or on a Dask cluster, and keeps their results."""

from typing import TYPE_CHECKING

from mssm_mp.core.lazy import exports

if TYPE_CHECKING:
    from mssm_mp.studies.run import run_study

__all__ = ["run_study"]

__getattr__, __dir__ = exports(__name__, {"run_study": "run"})
