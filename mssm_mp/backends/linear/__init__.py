"""Linear programs for master problems. They stay loaded in the solver while rows and columns are added."""

from mssm_mp.backends.linear.program import LinearProgram, Optimum
from mssm_mp.backends.table import lookup

__all__ = ["LinearProgram", "Optimum", "new_program"]


def new_program(backend: str | None, threads: int = 1, seed: int = 0) -> LinearProgram:
    chosen = lookup(backend, needs="linear")
    assert chosen.linear
    return chosen.load(chosen.linear)(threads, seed)
