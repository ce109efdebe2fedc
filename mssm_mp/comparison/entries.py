"""Which combinations of method, back end and pricing oracle a comparison runs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from mssm_mp.backends.table import BACKENDS
from mssm_mp.core.errors import InputError, unknown
from mssm_mp.core.options import Options, ProblemOptions, flag_name
from mssm_mp.methods.table import METHODS, problem_of

# These state the problem. A method that cannot honour one fails, for it would be solving another problem.
_STATING = ProblemOptions.names()
_STEERING = {name for methods in METHODS.values() for m in methods.values() for name in m.honours} - _STATING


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
    """Combine the keywords, each one value or several. Each goes only to the methods that know it."""
    kind = options.problem or ("single" if options.k == 1 else "disjoint")
    names = _several(method) or list(METHODS[kind])
    axes = {name: _several(given) for name, given in lists.items()}
    _check_names("method", names, dict.fromkeys(name for methods in METHODS.values() for name in methods))
    _check_names("back end", axes.get("backend", []), BACKENDS)
    entries = [entry for name in names for entry in _entries(replace(options, method=name), axes)]

    asked = (options.given().keys() & _STEERING) | {name for name, values in axes.items() if any(values)}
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
    except InputError:  # It is a method for another problem, and its row will say so.
        yield Entry(options)
        return
    cleared: dict[str, Any] = dict.fromkeys(_STEERING - honours)
    options = replace(options, **cleared)
    own = {name: values for name, values in axes.items() if values and name in honours}
    builds_model = "tighten" in honours
    if "backend" in own:
        needs = "quadratic" if options.method == "miqcp" else "mip" if builds_model else "linear"
        # Where none is fit, they stay, so that a row gives the reason.
        own["backend"] = [name for name in own["backend"] if getattr(BACKENDS[name], needs)] or own["backend"]
    for values in product(*own.values()):
        yield Entry(replace(options, **dict(zip(own, values, strict=True))), builds_model)


def _several(given: Any) -> list[Any]:
    """From None, one value, a list, or names with commas between them; each once."""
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
