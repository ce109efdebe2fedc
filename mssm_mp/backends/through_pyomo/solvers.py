"""Finds Pyomo's solvers, and tells what they are."""

import logging
import pickle
import shutil
from contextlib import suppress
from typing import Any

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.common.base import SolverBase
from pyomo.opt.base.solvers import UnknownSolver
from pyomo.opt.solver import SystemCallSolver

from mssm_mp.backends.through_pyomo.dialects import dialect_of

_found: set[str] = set()


def is_known(name: str) -> bool:
    """Pyomo takes a name that it has not registered for a program with AMPL's interface, such as `bonmin`."""
    return not name.startswith("_") and (name in pyo.SolverFactory or shutil.which(name) is not None)


def takes_quadratic(name: str) -> bool:
    return dialect_of(name).quadratic


def new(name: str) -> Any:
    with silence():
        return pyo.SolverFactory(name)


def is_available(name: str) -> bool:
    if name not in _found and can_run(new(name)):
        _found.add(name)
    return name in _found


def is_solver(given: object) -> bool:
    if isinstance(given, UnknownSolver | SolverBase):
        return True
    return not isinstance(given, type) and all(
        hasattr(given, name) for name in ("solve", "options", "available")
    )


def can_run(solver: Any) -> bool:
    # Some interfaces raise when their solver is missing.
    with silence(), suppress(Exception):
        return bool(solver.available())
    return False


def can_be_sent(solver: Any) -> bool:
    """Whether a copy in another process does the same: it is Pyomo's own code, and only runs a program."""
    if isinstance(solver, SystemCallSolver) and type(solver).__module__.startswith("pyomo."):
        with suppress(Exception):
            return "solve" not in vars(solver) and bool(pickle.dumps(solver))
    return False


def version(solver: Any) -> str | None:
    with silence(), suppress(Exception):
        # Pyomo pads a version with zeros to four numbers.
        return ".".join(map(str, solver.version()[:3]))
    return None


def silence() -> LoggingIntercept:
    """Pyomo logs a warning about a missing solver or a limit. We report those ourselves."""
    return LoggingIntercept(module="pyomo", level=logging.CRITICAL)
