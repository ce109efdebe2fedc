"""Which combinations of method, back end and pricing oracle a comparison runs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from mssm_mp.backends.table import BACKENDS
from mssm_mp.core.errors import InputError, unknown
from mssm_mp.core.options import Options, ProblemOptions, flag_name
from mssm_mp.methods.table import METHODS, problem_of

# These options define the problem, so they go to every method. A method that cannot honour one must fail,
# because it would otherwise solve a different problem.
_PROBLEM_OPTIONS = ProblemOptions.names()
_METHOD_OPTIONS = {
    name for methods in METHODS.values() for m in methods.values() for name in m.honours
} - _PROBLEM_OPTIONS


@dataclass(frozen=True)
class Entry:
    options: Options
    builds_model: bool = False

    @property
    def pricing(self) -> str | None:
        oracle = self.options.pricing
        return (
            oracle if oracle is None or isinstance(oracle, str) else getattr(oracle, "__name__", repr(oracle))
        )

    @property
    def label(self) -> str:
        options = self.options
        return " ".join(
            filter(None, [options.method, "tightened" * options.tighten, options.backend, self.pricing])
        )


def entries_of(options: Options, method: Any = None, **lists: Any) -> list[Entry]:
    """Return every combination of the keywords' values. Each keyword may hold one value or several.

    A method gets only the options that it honours.
    """
    kind = options.problem or ("single" if options.k == 1 else "disjoint")
    names = _as_list(method) or list(METHODS[kind])
    axes = {name: _as_list(given) for name, given in lists.items()}
    _check_names("method", names, dict.fromkeys(name for methods in METHODS.values() for name in methods))
    _check_names("back end", axes.get("backend", []), BACKENDS)
    entries = [entry for name in names for entry in _entries(replace(options, method=name), axes)]

    asked = (options.given().keys() & _METHOD_OPTIONS) | {
        name for name, values in axes.items() if any(values)
    }
    unused = asked - {name for entry in entries for name in entry.options.given()}
    if unused:
        raise InputError(
            f"None of the methods {', '.join(names)} can honour {flag_name(min(unused))}. "
            "Leave it out, or add a method that can."
        )
    return entries


def _entries(options: Options, axes: dict[str, list[Any]]) -> Iterator[Entry]:
    try:
        honours = METHODS[problem_of(options)][options.method].honours
    # This method solves another problem. Its run will fail, and its row will say why.
    except InputError:
        yield Entry(options)
        return
    cleared: dict[str, Any] = dict.fromkeys(_METHOD_OPTIONS - honours)
    options = replace(options, **cleared)
    own = {name: values for name, values in axes.items() if values and name in honours}
    builds_model = "tighten" in honours
    if "backend" in own:
        needs = "quadratic" if options.method == "miqcp" else "mip" if builds_model else "linear"
        # If no back end is suitable, keep them all, so that each failed row gives the reason.
        own["backend"] = [name for name in own["backend"] if getattr(BACKENDS[name], needs)] or own["backend"]
    for values in product(*own.values()):
        yield Entry(replace(options, **dict(zip(own, values, strict=True))), builds_model)


def _as_list(given: Any) -> list[Any]:
    """Return the distinct values in `given`: None, one value, a list, or names separated by commas."""
    values: list[Any] = []
    for item in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        for value in map(str.strip, item.split(",")) if isinstance(item, str) else [item]:
            if value not in (None, "", *values):
                values.append(value)
    return values


def _check_names(what: str, names: list[Any], known: Iterable[str]) -> None:
    for name in names:
        if name not in list(known):
            raise unknown(what, name, known)
