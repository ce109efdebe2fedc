"""Finds the user's own files that a solver needs: those that its options name, and the modules they import.

Each such file has a *role*. That is the option's name, with a number for the later oracles of a chain.
"""

import ast
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import invalidate_caches
from importlib.machinery import all_suffixes
from pathlib import Path
from types import ModuleType
from typing import Any

from mssm_mp.core.options import Options
from mssm_mp.core.parts import PartName, chained_names
from mssm_mp.pricing.table import ORACLES
from mssm_mp.reading.cells import number
from mssm_mp.remote.attachment import Attachment

# The options whose value may be a file. A table is one value of such an option, as of `row_costs`.
FILE_OPTIONS = {name for name, flag in Options.flags().items() if flag.reads and flag.in_study}
CODE_OPTIONS = {"rival", *(name for name, flag in Options.flags().items() if flag.code)}
_NEVER_OWN = {"mssm_mp", *sys.stdlib_module_names}
_DYNAMIC_IMPORTS = {"import_module", "__import__"}


@dataclass(frozen=True)
class UserFiles:
    """The files of one role."""

    folder: Path
    file: Attachment | None
    """The file that the option names. `module:name` names none."""
    modules: dict[str, Attachment] = field(default_factory=dict)
    """The code that is imported from the folder, by its path from there."""


def sources_of(options: dict[str, Any], folder: Path) -> dict[str, UserFiles]:
    """Return the source of each role. Paths start from `folder`."""
    sources = {}
    for key, value in options.items():
        if _names_a_file(key, value):
            sources[key] = data_source(folder / Path(value).expanduser())
        for role, part in named_parts(key, value):
            if part.home.endswith(".py"):
                file = Attachment.of(folder / Path(part.home).expanduser())
                real = file.path.resolve()
                sources[role] = UserFiles(real.parent, file, _imported(real.parent, [real], skip=real))
            elif part.home:
                for place in (folder.resolve(), Path.cwd()):
                    if modules := _imported(place, _files_of(part.home, place)):
                        sources.setdefault(role, UserFiles(place, None, modules))
    return sources


def data_source(path: Path) -> UserFiles:
    return UserFiles(path.resolve().parent, Attachment.of(path))


def named_parts(key: str, value: object) -> Iterator[tuple[str, PartName]]:
    """Yield each part that an option names, with its role."""
    if key in CODE_OPTIONS and isinstance(value, str):
        for place, text in enumerate(chained_names(value, ORACLES), start=1):
            yield key if place == 1 else f"{key}-{place}", PartName.parse(text)


def relocated(options: dict[str, Any], paths: Mapping[str, object]) -> dict[str, Any]:
    """Return the options with these paths for the roles' files, and each part's name in its one spelling."""
    changed = {key: str(paths[key]) for key in options.keys() & paths.keys()}
    for key, value in options.items():
        if parts := [
            replace(part, home=str(paths.get(role, part.home))) for role, part in named_parts(key, value)
        ]:
            changed[key] = "+".join(map(str, parts))
    return options | changed


def top_modules(sources: Collection[UserFiles]) -> set[str]:
    return {name.partition("/")[0].partition(".")[0] for source in sources for name in source.modules}


def forget_modules(tops: Collection[str]) -> dict[str, ModuleType]:
    """Take these modules, and those within them, out of `sys.modules`, and return them."""
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in tops}


@contextmanager
def importing_afresh(sources: Collection[UserFiles]) -> Iterator[None]:
    """Inside the block, import the sources' modules as they are now. Afterwards, nothing is left of them."""
    own = top_modules(sources)
    path, hidden = list(sys.path), forget_modules(own)
    sys.path[:0] = [str(source.folder) for source in sources if source.modules]
    invalidate_caches()
    try:
        yield
    finally:
        forget_modules(own)
        sys.modules.update(hidden)
        sys.path[:] = path


def _names_a_file(key: str, value: object) -> bool:
    return key in FILE_OPTIONS and isinstance(value, str) and number(value) is None


def _imported(folder: Path, first: list[Path], skip: Path | None = None) -> dict[str, Attachment]:
    """Return these files, and all of the folder's modules that they import, directly or not."""
    found, waiting = set(), list(first)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += (file for name in _imports(path, folder) for file in _files_of(name, folder))
    return {path.relative_to(folder).as_posix(): Attachment.of(path) for path in sorted(found - {skip})}


def _imports(path: Path, folder: Path) -> Iterator[str]:
    """Yield the name of each module that the file may import, also inside a function."""
    try:
        tree = ast.parse(path.read_bytes())
    # It is a compiled module, or loading it will show the mistake.
    except (SyntaxError, ValueError):
        return
    package = path.relative_to(folder).parts[:-1]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else ()
            base = ".".join(filter(None, [*above, node.module]))
            yield from (f"{base}.{alias.name}" for alias in node.names)
        # The name is known only when the code runs, so any neighbour may be meant.
        elif getattr(node, "id", getattr(node, "attr", None)) in _DYNAMIC_IMPORTS:
            yield from (".".join([*package, file.stem]) for file in path.parent.glob("*.py"))


def _files_of(module: str, folder: Path) -> list[Path]:
    """Return the files in the folder that importing this module runs, with those of its packages."""
    steps = module.split(".")
    if steps[0] in _NEVER_OWN or not all(steps):
        return []
    places = [folder.joinpath(*steps[:depth]) for depth in range(1, len(steps) + 1)]
    names = [name for place in places for name in (place, place / "__init__")]
    return [
        file for name in names for suffix in all_suffixes() if (file := Path(f"{name}{suffix}")).is_file()
    ]
