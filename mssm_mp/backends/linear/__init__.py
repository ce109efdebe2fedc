"""Linear programs for master problems. Rows and columns are added to them between solves."""

from collections.abc import Callable
from functools import cached_property

from mssm_mp.backends.linear.program import LinearProgram, Optimum
from mssm_mp.backends.table import lookup
from mssm_mp.core.contracts.backend import BackendChoice

__all__ = ["LinearProgram", "LpSolver", "Optimum", "new_program"]


class LpSolver:
    """The solver of all the masters of one run. They share one licence, which is freed with this object."""

    def __init__(self, backend: BackendChoice | None, interior: bool = False) -> None:
        self._backend = lookup(backend, "linear")
        if interior:
            lookup(backend, "interior")

    @cached_property
    def new_program(self) -> Callable[[int, int], LinearProgram]:
        """A function of the number of threads and the seed."""
        assert self._backend.linear
        return self._backend.load(self._backend.linear)(self._backend)


def new_program(backend: LpSolver | BackendChoice | None, threads: int = 1, seed: int = 0) -> LinearProgram:
    return (backend if isinstance(backend, LpSolver) else LpSolver(backend)).new_program(threads, seed)
