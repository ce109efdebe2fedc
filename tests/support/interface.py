"""Lists the public interface: `python tests/support/interface.py > tests/released/VERSION/interface.json`."""

import dataclasses
import inspect
import json
from importlib import import_module

import typer

import mssm_mp
from mssm_mp.cli.app import _app
from mssm_mp.core.discovery import Association, SignedSubmatrix

PACKAGES = ["", *(f".{name}" for name in mssm_mp._PACKAGES.split() if name != "engine")]
# The manual names these, but no `__all__` lists them.
UNLISTED = {
    "mssm_mp": ["SubmatrixBiclustering"],
    "mssm_mp.analysis.profile_plots": None,
    "mssm_mp.analysis.statistics_plots": None,
}


def interface():
    names = {}
    for package, listed in ({f"mssm_mp{package}": [] for package in PACKAGES} | UNLISTED).items():
        module = import_module(package)
        for name in _own_functions(module) if listed is None else [*module.__all__, *listed]:
            names[f"{package}.{name}"] = _described(getattr(module, name))
    names |= {f"the type of {name}": _described(type(value)) for name, value in _returned().items()}
    commands = typer.main.get_command(_app())
    flags = {name: _flags(command) for name, command in ({"": commands} | commands.commands).items()}
    return {"names": names, "commands": flags}


def _own_functions(module):
    functions = inspect.getmembers(module, inspect.isfunction)
    return [name for name, f in functions if f.__module__ == module.__name__ and not name.startswith("_")]


def _returned():
    """Objects that users receive, and whose classes they need not import."""
    result = mssm_mp.solve([[1.0, -1.0]])
    enrichment = mssm_mp.enrich(result, gene_sets={"set": ["0"]})
    return {
        "discover(...).submatrices[0]": SignedSubmatrix.__new__(SignedSubmatrix),
        "discover(...).associations[0]": Association.__new__(Association),
        "request.constraints": mssm_mp.pricing.PricingRequest(None).constraints,
        "verify(...)": mssm_mp.verify(result, [[1.0, -1.0]]),
        "enrich(...)": enrichment,
        "enrich(...).terms[0][0]": enrichment.terms[0][0],
        "result.trace[0]": result.trace[0],
        "request.limits": mssm_mp.pricing.PricingRequest(None).limits,
        "generate(...)": mssm_mp.data.generate("single"),
        "data_sets()[0]": mssm_mp.data.data_sets()[0],
    }


def _described(thing):
    if not inspect.isclass(thing):
        return {"parameters": _parameters(thing)}
    ours = [base for base in thing.__mro__ if base.__module__.startswith("mssm_mp")]
    members = {name for base in ours for name in vars(base) if not name.startswith("_")}
    if dataclasses.is_dataclass(thing):
        members |= {field.name for field in dataclasses.fields(thing) if not field.name.startswith("_")}
    values = {name: getattr(thing, name, None) for name in sorted(members)}
    is_made = not issubclass(thing, BaseException) and not getattr(thing, "_is_protocol", False)
    return {
        "parameters": _parameters(thing) if is_made else [],
        "members": {name: _parameters(v) if inspect.isroutine(v) else None for name, v in values.items()},
        "bases": sorted(base.__name__ for base in thing.__mro__[1:] if issubclass(thing, BaseException)),
    }


def _parameters(function):
    return [
        {"name": p.name, "kind": p.kind.name, "default": None if p.default is p.empty else repr(p.default)}
        for p in inspect.signature(function).parameters.values()
        if not p.name.startswith("_") and p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    ]


def _flags(command):
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    options = [p for p in command.params if p.param_type_name == "option"]
    return {
        "arguments": ["required" if p.required else "optional" for p in arguments],
        "required": sorted(p.opts[0] for p in options if p.required),
        "flags": {
            flag: "switch" if p.is_flag else "values" if p.multiple else "value"
            for p in options
            for flag in [*p.opts, *p.secondary_opts]
        },
    }


if __name__ == "__main__":
    print(json.dumps(interface(), indent=1))
