"""What the option `backend` may hold."""

from typing import Any, Protocol


class PyomoSolver(Protocol):
    """What `pyomo.environ.SolverFactory` returns."""

    def solve(self, *arguments: Any, **keywords: Any) -> Any: ...


class GurobiEnvironment(Protocol):
    """A `gurobipy.Env` that has been started."""

    def setParam(self, name: str, value: Any, /) -> Any: ...


BackendChoice = str | PyomoSolver | GurobiEnvironment
