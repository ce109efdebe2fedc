"""Late imports, so that `import mssm_mp` and `--help` load no numerical library."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any


def resolve(target: str) -> Any:
    """The object that `package.module:name` names."""
    module, _, name = target.partition(":")
    return getattr(import_module(module), name)


def exports(package: str, homes: dict[str, str]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__` and `__dir__`. `homes` maps each name to its module within the package."""

    def get(name: str) -> Any:
        if name in homes:
            return resolve(f"{package}.{homes[name]}:{name}")
        if name.isidentifier() and not name.startswith("_") and find_spec(f"{package}.{name}"):
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return get, lambda: sorted(homes)
