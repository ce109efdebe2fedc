"""A part that can be swapped: a built-in name, or the user's callable, `module:name` or `file.py:name`.

A name may end in parameters, as in `smoothing(weight=0.5)`. They are read as literals, and never run as code.
"""

import ast
import importlib.util
import inspect
import os
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from pkgutil import iter_modules, resolve_name
from types import ModuleType
from typing import Any

from mssm_mp.core.budget import ctrl_c_raises
from mssm_mp.core.errors import FaultError, InputError, SolverError, unknown

# A pair of brackets that holds no other pair, unless that is in quotes.
_BRACKETS = re.compile(r"""\((?:[^()'"]|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")*\)""")
# The folders that parts have been loaded from.
_FOLDERS: set[str] = set()


@dataclass(frozen=True)
class PartName:
    """The text that names a part, such as `mine.py:price(depth=3)`, taken apart."""

    home: str
    """The file or the module. It is empty for a built-in part."""
    name: str
    parameters: dict[str, Any]
    call: str
    """The name and its parameters, in the one spelling that all ways to write them share."""

    @classmethod
    def parse(cls, text: str) -> "PartName":
        colon = _masked(text).rfind(":")
        home, (name, opening, rest) = text[: max(colon, 0)], text[colon + 1 :].partition("(")
        name = name.strip()
        try:
            nodes = _keywords(opening + rest or "()")
            parameters = {key: ast.literal_eval(node) for key, node in nodes.items()}
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            raise InputError(
                f"Cannot read the parameters of {text}. Give each one once, by its name, as in "
                f"{name}(a=0.5, b='text', c=True). A value is a literal, and is never run as code."
            ) from None
        listed = ", ".join(f"{key}={ast.unparse(nodes[key])}" for key in sorted(nodes))
        return cls(home, name, parameters, f"{name}({listed})" if listed else name)

    def __str__(self) -> str:
        return f"{self.home}:{self.call}" if self.home else self.call


def split_names(text: str, separator: str) -> list[str]:
    """Split the text at each `separator` that is not among a part's parameters."""
    pieces = re.finditer(f"(?:^|(?<=[{separator}]))[^{separator}]*", _masked(text))
    return [text[slice(*piece.span())] for piece in pieces]


def chained_names(text: str, table: Mapping[str, str]) -> Iterator[str]:
    """Split at each `+` that follows a whole name. Any other `+` is part of a path or of a parameter."""
    pieces: list[str] = []
    for piece in split_names(text, "+"):
        pieces.append(piece)
        name = "+".join(pieces)
        bare = _masked(name).rstrip("\0 ")
        if bare.strip() in table or re.search(r":[\w.]+$", bare):
            yield name.strip()
            pieces = []
    yield from pieces


@dataclass(frozen=True)
class Part:
    role: str
    name: str
    function: Callable[..., Any]
    """With parameters, this is a `functools.partial` that already holds them."""
    built_in: bool
    parameters: Mapping[str, Any] = field(default_factory=dict, compare=False)

    @classmethod
    def load(cls, role: str, given: Any, table: Mapping[str, str]) -> "Part":
        """`table` maps each built-in name to `module:name`."""
        if callable(given):
            return cls._of_function(role, given, table)
        named = PartName.parse(given) if isinstance(given, str) else None
        if named is None or not (named.home or named.name in table):
            raise unknown(role, named.name if named else given, [*table, "module:name", "file.py:name"])
        function = _users(role, named) if named.home else resolve_name(table[named.name])
        if named.parameters:
            _check_parameters(role, named, function)
            function = partial(function, **named.parameters)
        return cls(role, str(named), function, built_in=not named.home, parameters=named.parameters)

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

    def __call__(self, /, *arguments: Any, **keywords: Any) -> Any:
        with (
            nullcontext() if self.built_in else self.blamed("failed"),
            nullcontext() if self.built_in else ctrl_c_raises(),
        ):
            return self.function(*arguments, **keywords)

    def takes(self, parameter: str) -> bool:
        """Tell whether the function has a parameter of this name that the user has not set."""
        try:
            return (
                parameter in inspect.signature(self.function).parameters and parameter not in self.parameters
            )
        except (TypeError, ValueError):
            return False

    def declared(self, attribute: str, default: Any) -> Any:
        """Return what the function says about itself, also through a `functools.partial`."""
        function = self.function
        while isinstance(function, partial) and not hasattr(function, attribute):
            function = function.func
        return getattr(function, attribute, default)

    @contextmanager
    def blamed(self, deed: str) -> Iterator[None]:
        """Turn any error in the block into a `SolverError` that names this part."""
        try:
            yield
        except (Exception, SystemExit) as error:
            raise self.fault(f"{deed} ({_described(error)})") from error

    def fault(self, deed: str) -> SolverError:
        return FaultError(f"The {self.role} {self.name} {deed}.")


def _masked(text: str) -> str:
    """Replace each pair of brackets, with all that it holds, by as many null characters."""
    count = 1
    while count:
        text, count = _BRACKETS.subn(lambda found: "\0" * len(found[0]), text)
    return text


def _keywords(brackets: str) -> dict[str, ast.expr]:
    match ast.parse(f"part{brackets}", mode="eval").body:
        case ast.Call(func=ast.Name(), args=[], keywords=keywords):
            nodes = {keyword.arg: keyword.value for keyword in keywords if keyword.arg}
            if len(nodes) == len(keywords):
                return nodes
    raise ValueError(brackets)


def _check_parameters(role: str, named: PartName, function: Callable[..., Any]) -> None:
    try:
        declared = list(inspect.signature(function).parameters.values())
    # A compiled function may have no signature. Its call then shows the mistake.
    except ValueError:
        return
    if any(one.kind is one.VAR_KEYWORD for one in declared):
        return
    # We fill the first places ourselves. Of a user's function, only the very first is known to be ours.
    settable = [
        one.name
        for place, one in enumerate(declared)
        if one.kind is one.KEYWORD_ONLY
        or (
            one.kind is one.POSITIONAL_OR_KEYWORD and (one.default is not one.empty or (named.home and place))
        )
    ]
    for key in named.parameters:
        if key not in settable:
            has = f"It has: {', '.join(settable)}" if settable else "It takes none"
            raise InputError(f"The {role} {named.name} has no parameter {key!r}. {has}.")


def _users(role: str, named: PartName) -> Callable[..., Any]:
    try:
        function = attrgetter(named.name)(_module(named.home))
    except (Exception, SystemExit) as error:
        raise InputError(f"Cannot load the {role} {named}: {_described(error)}.") from error
    if not callable(function):
        raise InputError(f"The {role} {named} cannot be called: it is {type(function).__name__}.")
    return function


def _module(home: str) -> ModuleType:
    path = Path(home).expanduser().resolve()
    # A file can import its neighbours, and a module can be in the current folder, as when Python runs them.
    folder = os.fspath(path.parent if home.endswith(".py") else Path.cwd())
    _import_from(folder)
    if not home.endswith(".py"):
        return import_module(home)
    spec = importlib.util.spec_from_file_location(f"_mssm_mp_part_{path.stem}", path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _import_from(folder: str) -> None:
    """Let the folder win over other parts' folders, so that two versions of an oracle keep their helpers."""
    others = _FOLDERS - {folder}
    _FOLDERS.add(folder)
    if folder not in sys.path:
        sys.path.append(folder)
    for other in others:
        own, theirs = ({module.name for module in iter_modules([place])} for place in (folder, other))
        shared = own & theirs - {"__main__", "mssm_mp"}
        for name in [name for name in sys.modules if name.partition(".")[0] in shared]:
            file = getattr(getattr(sys.modules[name], "__spec__", None), "origin", None) or ""
            if file.startswith(f"{other}{os.sep}{name.partition('.')[0]}"):
                del sys.modules[name]
        if shared and other in sys.path[: sys.path.index(folder)]:
            sys.path.remove(folder)
            sys.path.insert(sys.path.index(other), folder)


def _described(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).rstrip(".:")
