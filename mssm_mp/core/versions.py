"""The versions that a result records."""

import platform
import sys
from functools import cache
from importlib import metadata

_DISTRIBUTIONS = {
    "numpy": "numpy",
    "pyomo": "pyomo",
    "highspy": "highspy",
    "gurobipy": "gurobipy",
    "pyscipopt": "PySCIPOpt",
}


def versions() -> dict[str, str]:
    """Ours, Python's, and those of the numerical libraries that are loaded."""
    loaded = {name: installed(home) for name, home in _DISTRIBUTIONS.items() if name in sys.modules}
    ours = {"mssm-mp": sys.modules["mssm_mp"].__version__, "python": platform.python_version()}
    return ours | {name: version for name, version in loaded.items() if version}


@cache
def installed(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None
