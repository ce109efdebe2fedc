"""Installs libraries into this Python's environment: `python .ci/install.py [EXTRA]`.

These are the build tools, the package's dependencies, and those of the extra. The package itself is left out.

It uses uv, which is many times quicker than pip. It uses pip where pip's settings name a package index, which
uv would ignore, where uv fails, and where the environment variable INSTALLER is `pip`.
"""

import os
import re
import subprocess
import sys
import tomllib
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PROJECT = PYPROJECT["project"]
PIP = [sys.executable, "-m", "pip"]
UV = [sys.executable, "-m", "uv", "pip"]


def requirements_of(extra):
    """An extra may name other extras, as in mssm-mp[scip,sklearn]."""
    for requirement in PROJECT["optional-dependencies"][extra]:
        if others := re.fullmatch(rf"{PROJECT['name']}\[(.*)\]", requirement):
            for other in others[1].split(","):
                yield from requirements_of(other)
        else:
            yield requirement


def succeeds(*command):
    return subprocess.run(command, check=False).returncode == 0


def can_use_uv():
    settings = subprocess.run([*PIP, "config", "list"], capture_output=True, text=True, check=True).stdout
    if os.environ.get("INSTALLER") == "pip" or re.search(r"\.(index-url|no-index)=", settings):
        return False
    return bool(find_spec("uv")) or succeeds(*PIP, "install", "--quiet", "--only-binary=:all:", "uv")


def install(requirements, python=sys.executable):
    """Neither installer compiles the libraries to bytecode. Python does so for the modules that are used."""
    if can_use_uv():
        if succeeds(*UV, "install", "--quiet", "--python", python, *requirements):
            return
        print("uv could not install the libraries, so pip will.", file=sys.stderr)
    if not succeeds(*PIP, "--python", python, "install", "--quiet", "--no-compile", *requirements):
        sys.exit(1)


if __name__ == "__main__":
    build_tools = [*PYPROJECT["build-system"]["requires"], "cmake", "ninja"]
    extras = [requirement for extra in sys.argv[1:] for requirement in requirements_of(extra)]
    install([*build_tools, *PROJECT["dependencies"], *extras])
