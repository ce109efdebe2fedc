"""The table of what each back end can do. Importing it loads no solver."""

import shutil
import sys
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any

from mssm_mp.core.contracts.backend import BackendChoice
from mssm_mp.core.errors import InputError, SolverError, unknown
from mssm_mp.core.options.backend import PYOMO_PREFIX, backend_name


@dataclass(frozen=True, eq=False)
class Backend:
    name: str
    title: str
    install: str
    """What to do if the solver is missing."""
    mip: str = "mssm_mp.backends.through_pyomo.solving:solve"
    """`module:name` of the function that solves a model."""
    linear: str | None = "mssm_mp.backends.linear.resolved:programs"
    """`module:name` of the function that makes `LinearProgram`s. None for a solver that solves no LP."""
    module: str | None = None
    """The solver's Python module, which is also its distribution. None for a solver that Pyomo calls."""
    executable: str | None = None
    quadratic: bool = False
    """Whether it takes quadratic constraints."""
    interior: bool = False
    """Whether it can solve a master by an interior-point method."""
    whole_numbers: bool = False
    """Whether it computes exactly, and only in whole numbers."""
    apart: bool = False
    """Whether it needs a process in which no other solver is loaded."""
    licence: str | None = None
    """`module:name` of the function that tells what the licence allows, where it may be limited."""
    given: Any = field(default=None, repr=False)
    """The user's own Pyomo solver or Gurobi environment."""
    in_process: bool = False
    """Whether it must run in the caller's process, because `given` cannot be sent to another."""

    @property
    def installed(self) -> bool:
        if self.given is not None or (self.executable and shutil.which(self.executable)):
            return True
        if self.module is None:
            return _pyomo_solvers().is_available(self.name.removeprefix(PYOMO_PREFIX))
        try:
            return find_spec(self.module) is not None
        except ImportError:
            return False

    @property
    def choice(self) -> BackendChoice:
        """The value of the option `backend` that stands for it."""
        return self.name if self.given is None else self.given

    @property
    def live(self) -> bool:
        """Whether it reports each incumbent at once. A solver that Pyomo calls reports only its last."""
        return self.module is not None

    def load(self, target: str) -> Any:
        """Import the object that `target` names as `module:name`. Even an installed solver may fail here."""
        try:
            return resolve_name(target)
        except ImportError as error:
            raise SolverError(f"{self.title} cannot be loaded ({error}). {self.install}.") from error


# In order of preference: SCIP comes before Gurobi, whose free licence takes only small models.
BACKENDS = {
    backend.name: backend
    for backend in (
        Backend(
            name="highs",
            title="HiGHS",
            install="Run pip install highspy",
            module="highspy",
            mip="mssm_mp.backends.highs:solve",
            linear="mssm_mp.backends.linear.highs:programs",
            interior=True,
        ),
        Backend(
            name="scip",
            title="SCIP",
            install='Run pip install "mssm-mp[scip]"',
            module="pyscipopt",
            mip="mssm_mp.backends.scip:solve",
            linear="mssm_mp.backends.linear.scip:programs",
            quadratic=True,
        ),
        Backend(
            name="gurobi",
            title="Gurobi",
            install='Run pip install "mssm-mp[gurobi]"',
            module="gurobipy",
            mip="mssm_mp.backends.gurobi:solve",
            linear="mssm_mp.backends.linear.gurobi:programs",
            quadratic=True,
            interior=True,
            licence="mssm_mp.backends.gurobi:licence",
        ),
        Backend(
            name="cp-sat",
            title="CP-SAT",
            install='Run pip install "mssm-mp[ortools]"',
            module="ortools",
            mip="mssm_mp.backends.cp_sat:solve",
            linear=None,
            whole_numbers=True,
            # OR-Tools holds its own copy of HiGHS, which clashes with that of highspy.
            apart=True,
        ),
        Backend("cbc", "CBC", "Install the program cbc (on Debian, coinor-cbc)", executable="cbc"),
        Backend("glpk", "GLPK", "Install the program glpsol (on Debian, glpk-utils)", executable="glpsol"),
    )
}

_LACKS = {
    "mip": "solves no models",
    "quadratic": "solves no quadratic constraints",
    "linear": "solves no linear programs, such as a master or a relaxation",
    "interior": "gives a master no interior-point duals",
}


def lookup(choice: BackendChoice | None, needs: str = "mip") -> Backend:
    """Return the chosen back end or, if `choice` is None, the first installed one that is suitable.

    `needs` is what it must be able to do: `mip`, `quadratic`, `linear` or `interior`.
    """
    able = [backend for backend in BACKENDS.values() if getattr(backend, needs)]
    ready = (backend for backend in able if backend.installed)
    backend = next(ready, able[0]) if choice is None else identify(choice)
    if getattr(backend, needs) and backend.installed:
        return backend
    others = [other.name for other in ready][:3]
    switch = "--backend " + " or ".join(others or [able[0].name])
    if getattr(backend, needs):
        way_out = f", or use {switch}" if others else ""
        raise SolverError(f"{backend.title} is not installed. {backend.install}{way_out}.")
    raise SolverError(f"{backend.title} {_LACKS[needs]}. Use {switch}.")


def identify(choice: BackendChoice) -> Backend:
    """Return the back end that a name or an object stands for, whether it is installed or not."""
    if not isinstance(choice, str):
        return _of_object(choice)
    if choice in BACKENDS:
        return BACKENDS[choice]
    name = choice.removeprefix(PYOMO_PREFIX)
    if not _pyomo_solvers().is_known(name):
        raise unknown("back end", choice, [*BACKENDS, f"{PYOMO_PREFIX}NAME", "any name that Pyomo knows"])
    return _through_pyomo(choice, name)


def _through_pyomo(label: str, name: str) -> Backend:
    quadratic = _pyomo_solvers().takes_quadratic(name)
    return Backend(label, f"Pyomo's solver {name}", "Install it where Pyomo finds it", quadratic=quadratic)


def _of_object(given: Any) -> Backend:
    if "gurobipy" in sys.modules and isinstance(given, getattr(sys.modules["gurobipy"], "Env", ())):
        return replace(BACKENDS["gurobi"], given=given, in_process=True)
    solvers, label = _pyomo_solvers(), backend_name(given)
    if not solvers.is_solver(given):
        raise InputError(
            f"backend takes a name, a solver from Pyomo's SolverFactory or a gurobipy.Env, not {given!r}."
        )
    backend = _through_pyomo(label, label.removeprefix(PYOMO_PREFIX))
    if not solvers.can_run(given):
        raise SolverError(f"{backend.title} is not installed. {backend.install}.")
    return replace(backend, given=given, in_process=not solvers.can_be_sent(given))


def _pyomo_solvers() -> Any:
    # Importing Pyomo's interfaces takes about a second, so it waits until one is asked for.
    return resolve_name("mssm_mp.backends.through_pyomo.solvers")
