"""A part that can be swapped: a built-in name, or the user's callable, `module:name` or `file.py:name`."""

import importlib.util
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from mssm_mp.core.budget import ctrl_c_raises
from mssm_mp.core.errors import InputError, SolverError, unknown


@dataclass(frozen=True)
class Part:
    role: str
    name: str
    function: Callable[..., Any]
    built_in: bool

    @classmethod
    def load(cls, role: str, given: Any, table: Mapping[str, str]) -> "Part":
        """`table` maps each built-in name to `module:name`."""
        if callable(given):
            return cls._of_function(role, given, table)
        if isinstance(given, str) and given in table:
            return cls(role, given, resolve_name(table[given]), built_in=True)
        if not isinstance(given, str) or ":" not in given:
            raise unknown(role, given, [*table, "module:name", "file.py:name"])
        home, _, name = given.rpartition(":")
        try:
            function = attrgetter(name)(_module(home))
        except (Exception, SystemExit) as error:
            raise InputError(f"Cannot load the {role} {given}: {_described(error)}.") from error
        if not callable(function):
            raise InputError(f"The {role} {given} cannot be called: it is {type(function).__name__}.")
        return cls(role, given, function, built_in=False)

    @classmethod
    def _of_function(cls, role: str, function: Callable[..., Any], table: Mapping[str, str]) -> "Part":
        # Comparing the modules first avoids loading one that is not in use.
        module = getattr(function, "__module__", None)
        for name, place in table.items():
            if place.startswith(f"{module}:") and resolve_name(place) is function:
                return cls(role, name, function, built_in=True)
        inner = function.func if isinstance(function, partial) else function
        name = getattr(function, "__name__", getattr(inner, "__name__", type(inner).__name__))
        return cls(role, name, function, built_in=False)

    def __call__(self, *arguments: Any) -> Any:
        with (
            nullcontext() if self.built_in else self.blamed("failed"),
            nullcontext() if self.built_in else ctrl_c_raises(),
        ):
            return self.function(*arguments)

    @contextmanager
    def blamed(self, deed: str) -> Iterator[None]:
        """Turn any error in the block into a `SolverError` that names this part."""
        try:
            yield
        except (Exception, SystemExit) as error:
            raise self.fault(f"{deed} ({_described(error)})") from error

    def fault(self, deed: str) -> SolverError:
        return SolverError(f"The {self.role} {self.name} {deed}.")


def _module(home: str) -> ModuleType:
    path = Path(home).expanduser().resolve()
    # A file can import its neighbours, and a module can be in the current folder, as when Python runs them.
    folder = os.fspath(path.parent if home.endswith(".py") else Path.cwd())
    if folder not in sys.path:
        sys.path.append(folder)
    if not home.endswith(".py"):
        return import_module(home)
    spec = importlib.util.spec_from_file_location(f"_mssm_mp_part_{path.stem}", path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _described(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).rstrip(".:")
