"""Shows a function's keywords to `help()`, to Jupyter and to `inspect.signature`."""

import inspect
from collections.abc import Callable
from dataclasses import Field, fields
from typing import Any, TypeVar, get_args

from mssm_mp.core.options import Options, Reading, Weighting
from mssm_mp.core.options.discovery import DiscoveryOptions, SignificanceOptions

Function = TypeVar("Function", bound=Callable[..., Any])

_GROUPS = (DiscoveryOptions, SignificanceOptions, Reading, Weighting, Options)
_DECLARED = {declared.name: declared for group in _GROUPS for declared in fields(group)}


def lists_keywords(function: Function) -> Function:
    """Decorates a function whose last parameter is `**keywords: Unpack[SomeKeywords]`.

    Its signature then names each keyword, and its docstring explains each. Calls are not changed.
    """
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    types = get_args(rest.annotation)[0].__annotations__
    added = [
        inspect.Parameter(name, rest.KEYWORD_ONLY, default=_DECLARED[name].default, annotation=annotation)
        for name, annotation in types.items()
    ]
    function.__signature__ = signature.replace(parameters=[*own, *added])  # type: ignore[attr-defined]
    lines = [_explained(_DECLARED[name]) for name in types]
    function.__doc__ = "\n".join([inspect.cleandoc(function.__doc__ or ""), "", "Keyword Args:", *lines])
    return function


def _explained(declared: Field[Any]) -> str:
    flag = declared.metadata["flag"]
    choices = f" One of: {', '.join(flag.choices)}." if flag.choices else ""
    return f"    {declared.name}: {flag.help}{choices}"
