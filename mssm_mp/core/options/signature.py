"""Shows a function's keywords to `help()`, to Jupyter and to `inspect.signature`."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import Field, fields
from typing import Any, NamedTuple, TypeVar, get_args

from mssm_mp.core.options import Options, Reading, Weighting
from mssm_mp.core.options.discovery import DiscoveryOptions, SignificanceOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_GROUPS = (DiscoveryOptions, SignificanceOptions, Reading, Weighting, Options)
_DECLARED = {declared.name: declared for group in _GROUPS for declared in fields(group)}


class Keyword(NamedTuple):
    name: str
    annotation: Any
    default: Any
    explanation: str


def lists_keywords(function: Function) -> Function:
    """Decorates a function whose last parameter is `**keywords: Unpack[SomeKeywords]`.

    Its signature then names each keyword, and its docstring explains each. Calls are not changed.
    """
    *_, rest = inspect.signature(function).parameters.values()
    types = get_args(rest.annotation)[0].__annotations__
    keywords = [
        Keyword(name, annotation, _DECLARED[name].default, _explained(_DECLARED[name]))
        for name, annotation in types.items()
    ]
    return showing(function, keywords)


def showing(function: Function, keywords: Sequence[Keyword]) -> Function:
    """Put these keywords in the place of the function's last parameter, and explain them in its docstring."""
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    added = [
        inspect.Parameter(one.name, rest.KEYWORD_ONLY, default=one.default, annotation=one.annotation)
        for one in keywords
    ]
    function.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
    lines = [f"    {one.name}: {one.explanation}" for one in keywords]
    function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", "Keyword Args:", *lines])
    return function


def _explained(declared: Field[Any]) -> str:
    flag = declared.metadata["flag"]
    choices = f" One of: {', '.join(flag.choices)}." if flag.choices else ""
    return f"{flag.help}{choices}"
