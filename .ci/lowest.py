"""Prints each dependency in pyproject.toml, pinned to the lowest version that it declares."""

import re
import tomllib
from pathlib import Path

# These extras hold tools for developers and Jupyter, which the package does not import.
TOOLS = {"lint", "notebooks", "test"}

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
extras = [group for name, group in project["optional-dependencies"].items() if name not in TOOLS]
for requirement in sorted({*project["dependencies"]}.union(*extras)):
    if not requirement.startswith(f"{project['name']}["):
        pinned, lower_limits = re.subn(">=", "==", requirement, count=1)
        if not lower_limits:
            raise SystemExit(f"{requirement} declares no lowest version in pyproject.toml.")
        print(pinned)
