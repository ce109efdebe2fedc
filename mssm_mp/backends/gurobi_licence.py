"""Starts Gurobi without its banner, and says what to do when it refuses."""

from collections.abc import Iterator
from contextlib import contextmanager

import gurobipy

from mssm_mp.core.errors import SolverError


def quiet_environment() -> gurobipy.Env:
    """A new environment that prints nothing. It serves one thread; close it to give the licence back."""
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
            "The model is too large for Gurobi's size-limited licence (2,000 variables or constraints, "
            "200 variables with quadratic terms). Install a full licence, or use another --backend."
        )
    reason = " ".join(str(error).split()).rstrip(".")
    if error.errno == gurobipy.GRB.Error.NO_LICENSE:
        return f"Gurobi has no valid licence: {reason}. Install one, or use another --backend."
    return f"Gurobi failed: {reason}. Try another --backend."
