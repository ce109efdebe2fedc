"""Starts Gurobi without its banner, and turns its errors into messages that say what to do."""

from collections.abc import Iterator
from contextlib import contextmanager

import gurobipy

from mssm_mp.core.errors import SolverError

SIZE_LIMIT = "2,000 variables or constraints, 200 variables with quadratic terms"


def quiet_environment() -> gurobipy.Env:
    """Start an environment that prints nothing. Use it in one thread, and close it to free the licence."""
    with translated_errors():
        environment = gurobipy.Env(empty=True)
        environment.setParam("OutputFlag", 0)
        return environment.start()


@contextmanager
def translated_errors() -> Iterator[None]:
    try:
        yield
    except gurobipy.GurobiError as error:
        raise SolverError(_advice(error)) from error


def _advice(error: gurobipy.GurobiError) -> str:
    if error.errno == gurobipy.GRB.Error.SIZE_LIMIT_EXCEEDED:
        return (
            f"The model is too large for Gurobi's size-limited licence ({SIZE_LIMIT}). "
            "Install a full licence, or use another --backend."
        )
    reason = " ".join(str(error).split()).rstrip(".")
    if error.errno == gurobipy.GRB.Error.NO_LICENSE:
        return f"Gurobi has no valid licence: {reason}. Install one, or use another --backend."
    return f"Gurobi failed: {reason}. Try another --backend."
