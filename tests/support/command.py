"""Runs the real program."""

import os
import subprocess
import sys
from pathlib import Path

import mssm_mp

PROGRAM = [sys.executable, "-m", "mssm_mp"]
# The same copy of the package as the tests see, from any folder.
ENVIRONMENT = os.environ | {"PYTHONPATH": str(Path(mssm_mp.__file__).parents[1])}


def run(*arguments, **settings):
    command = [*PROGRAM, *map(str, arguments)]
    settings = {"env": ENVIRONMENT, "timeout": 300} | settings
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **settings)
