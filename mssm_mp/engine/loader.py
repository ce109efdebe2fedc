"""Finds the compiled module."""

import sys
from pathlib import Path

from mssm_mp.core.errors import SolverError

# In a clone, the source folder hides the installed package, and only that one has the compiled module.
sys.modules["mssm_mp.engine"].__path__ += [  # type: ignore[operator]
    str(folder) for entry in sys.path if (folder := Path(entry, "mssm_mp", "engine")).is_dir()
]

try:
    import mssm_mp.engine._native as native
except ImportError as error:
    raise SolverError(f"The compiled engine did not load ({error}). Build it with: pip install .") from error

__all__ = ["native"]
