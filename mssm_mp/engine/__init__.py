"""The typed face of the compiled engine. There is no fallback in Python."""

import sys
from pathlib import Path

# In a clone the source folder hides the installed package, and only the installed one has the compiled module.
__path__.extend(str(folder) for entry in sys.path if (folder := Path(entry, "mssm_mp", "engine")).is_dir())

from mssm_mp.engine.greedy import one_by_one
from mssm_mp.engine.search import Found, Search, instruction_set
from mssm_mp.engine.single import single

__all__ = ["Found", "Search", "instruction_set", "one_by_one", "single"]
