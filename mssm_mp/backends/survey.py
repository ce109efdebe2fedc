"""Finds out which solvers are installed, and what their licences allow."""

from typing import Any

from mssm_mp.backends.table import BACKENDS, Backend, lookup
from mssm_mp.core.errors import SolverError
from mssm_mp.core.versions import installed


def survey() -> dict[str, dict[str, Any]]:
    """Describe each back end. Each is loaded and its licence is tried, since an installed solver may fail."""
    return {name: _describe(backend) for name, backend in BACKENDS.items()}


def _describe(backend: Backend) -> dict[str, Any]:
    licence = error = None
    try:
        lookup(backend.name).load(backend.mip)
        licence = backend.load(backend.licence)() if backend.licence else "open source, no size limit"
    except SolverError as failure:
        error = str(failure)
    return {
        "available": error is None,
        "package": backend.module,
        "version": installed(backend.module) if backend.installed else None,
        "quadratic": backend.quadratic,
        "column_generation": backend.linear is not None,
        "licence": licence,
        "error": error,
    }
