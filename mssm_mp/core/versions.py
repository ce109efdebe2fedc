"""The versions that a result records."""

import platform
import sys
from functools import cache
from importlib import metadata

_DISTRIBUTIONS = ("numpy", "scipy", "pandas", "pyomo", "highspy", "gurobipy", "pyscipopt", "ortools")


def versions() -> dict[str, str]:
    """Return the versions of mssm-mp, of Python, and of the numerical libraries that are installed."""
    found = {name: installed(name) for name in _DISTRIBUTIONS}
    ours = {"mssm-mp": sys.modules["mssm_mp"].__version__, "python": platform.python_version()}
    return ours | {name: version for name, version in found.items() if version}


@cache
def installed(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None
