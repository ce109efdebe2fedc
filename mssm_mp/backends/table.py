"""The table of what each back end can do. Importing it loads no solver."""

from dataclasses import dataclass
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any

from mssm_mp.core.errors import SolverError, unknown


@dataclass(frozen=True)
class Backend:
    name: str
    title: str
    module: str
    """The solver's Python module, which is also the name of its distribution."""
    install: str
    """The requirement to give to `pip install` if the solver is missing."""
    quadratic: bool
    """Whether it takes quadratic constraints."""
    mip: str
    """`module:name` of the function that solves a model."""
    linear: str | None
    """`module:name` of the class that implements `LinearProgram`, for column generation."""
    licence: str | None = None
    """`module:name` of the function that tells what the licence allows, where it may be limited."""

    @property
    def installed(self) -> bool:
        try:
            return find_spec(self.module) is not None
        except ImportError:
            return False

    def load(self, target: str) -> Any:
        """Import the object that `target` names as `module:name`. Even an installed solver may fail here."""
        try:
            return resolve_name(target)
        except ImportError as error:
            raise SolverError(f"{self.title} cannot be loaded ({error}). Run {_pip(self)}.") from error


# In order of preference: SCIP comes before Gurobi, whose free licence takes only small models.
BACKENDS = {
    backend.name: backend
    for backend in (
        Backend(
            name="highs",
            title="HiGHS",
            module="highspy",
            install="highspy",
            quadratic=False,
            mip="mssm_mp.backends.highs:solve",
            linear="mssm_mp.backends.linear.highs:HighsProgram",
        ),
        Backend(
            name="scip",
            title="SCIP",
            module="pyscipopt",
            install="mssm-mp[scip]",
            quadratic=True,
            mip="mssm_mp.backends.scip:solve",
            linear=None,
        ),
        Backend(
            name="gurobi",
            title="Gurobi",
            module="gurobipy",
            install="mssm-mp[gurobi]",
            quadratic=True,
            mip="mssm_mp.backends.gurobi:solve",
            linear="mssm_mp.backends.linear.gurobi:GurobiProgram",
            licence="mssm_mp.backends.gurobi:licence",
        ),
    )
}

_LACKS = {
    "mip": "solves no models",
    "quadratic": "solves no quadratic constraints",
    "linear": "keeps no master LP",
}


def lookup(name: str | None, needs: str = "mip") -> Backend:
    """Return the named back end or, if `name` is None, the first installed one that is suitable.

    `needs` is the kind of model that it must solve: `mip`, `quadratic` or `linear`.
    """
    if name is not None and name not in BACKENDS:
        raise unknown("back end", name, BACKENDS)
    able = [backend for backend in BACKENDS.values() if getattr(backend, needs)]
    ready = [backend for backend in able if backend.installed]
    backend = BACKENDS[name] if name else (ready or able)[0]
    if backend in ready:
        return backend
    switch = "--backend " + " or ".join(other.name for other in ready or able)
    if backend in able:
        advice = _pip(backend) + (f", or use {switch}" if ready else "")
        raise SolverError(f"{backend.title} is not installed. Run {advice}.")
    advice = switch if ready else f"{switch}, after {_pip(able[0])}"
    raise SolverError(f"{backend.title} {_LACKS[needs]}. Use {advice}.")


def _pip(backend: Backend) -> str:
    return f'pip install "{backend.install}"'
