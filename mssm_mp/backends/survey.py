"""Finds out which solvers are installed, and what their licences allow."""

from collections.abc import Callable
from pkgutil import resolve_name
from typing import Any

from mssm_mp.backends.processes import stream
from mssm_mp.backends.table import BACKENDS, Backend, lookup
from mssm_mp.core.errors import SolverError
from mssm_mp.core.options.backend import PYOMO_PREFIX
from mssm_mp.core.versions import installed

# Pyomo's interfaces to MIP solvers, apart from those in our table. Its other solvers are for other problems.
_PYOMO_NAMES = (
    *("highs", "appsi_highs", "scip", "scip_direct", "gurobi", "gurobi_direct", "gurobi_persistent"),
    *("cplex", "cplex_direct", "cplex_persistent", "xpress", "xpress_direct", "xpress_persistent"),
    *("mosek", "mosek_direct", "mosek_persistent", "baron", "knitroampl", "cuopt"),
)
_PYOMO_SOLVERS = "mssm_mp.backends.through_pyomo.solvers"


def survey() -> dict[str, dict[str, Any]]:
    """Describe each back end. Each is loaded and its licence is tried, since an installed solver may fail."""
    return {name: _describe(backend) for name, backend in BACKENDS.items()}


def other_solvers() -> list[str]:
    """Return the other values of `backend` for which Pyomo finds a MIP solver here."""
    names = filter(resolve_name(_PYOMO_SOLVERS).is_available, _PYOMO_NAMES)
    return [PYOMO_PREFIX * (name in BACKENDS) + name for name in names]


def _describe(backend: Backend) -> dict[str, Any]:
    licence = error = None
    version = installed(backend.module) if backend.module and backend.installed else None
    try:
        lookup(backend.name)
        if backend.module is None:
            solvers = resolve_name(_PYOMO_SOLVERS)
            version = solvers.version(solvers.new(backend.name))
        (licence,) = stream(_try, backend, apart=backend.apart)
    except SolverError as failure:
        error = str(failure)
    return {
        "available": error is None,
        "package": backend.module or backend.executable,
        "version": version,
        "quadratic": backend.quadratic,
        "column_generation": backend.linear is not None,
        "licence": licence,
        "error": error,
    }


def _try(backend: Backend, send: Callable[[str], None]) -> None:
    """Load the solver in a solver's process, and send what its licence allows."""
    if backend.module:
        backend.load(backend.mip)
    send(backend.load(backend.licence)() if backend.licence else "open source, no size limit")
