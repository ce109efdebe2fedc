"""Gives a command the flags of the library's option groups."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import Field, fields
from typing import Annotated, Any

import typer

from mssm_mp.core.options import OptionGroup, flag_name

Command = Callable[..., None]


def with_flags(*groups: type[OptionGroup], without: Collection[str] = ()) -> Callable[[Command], Command]:
    """Replace a command's `**keywords` with one flag for each option of the groups.

    A parameter that the command declares itself takes precedence.
    """

    def decorate(command: Command) -> Command:
        own = [p for p in inspect.signature(command).parameters.values() if p.kind is not p.VAR_KEYWORD]
        taken = {parameter.name for parameter in own} | set(without)
        declared = [f for group in groups for f in fields(group) if f.metadata["flag"].kind]
        added = [_parameter(f) for f in declared if f.name not in taken]
        command.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        command.__annotations__ = {parameter.name: parameter.annotation for parameter in [*own, *added]}
        return command

    return decorate


def _parameter(declared: Field[Any]) -> inspect.Parameter:
    flag = declared.metadata["flag"]
    kind: Any = list[str] if flag.kind is list else flag.kind
    metavar = "|".join(flag.choices) or {int: "N", float: "X"}.get(flag.kind)
    name = flag_name(declared.name)
    # A switch whose default depends on the method can be turned either way.
    if flag.kind is bool and declared.default is None:
        name += f"/--no-{name[2:]}"
    option = typer.Option(name, help=flag.help, metavar=metavar)
    return inspect.Parameter(
        declared.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=declared.default,
        annotation=Annotated[kind | None if declared.default is None else kind, option],
    )
