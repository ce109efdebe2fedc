"""Turns each `[solvers.NAME]` table into checked solvers, one for each valid combination of its settings."""

import inspect
from dataclasses import dataclass, field, replace
from pathlib import Path

from mssm_mp.backends.table import identify, lookup
from mssm_mp.comparison.rivals.run import find_rival
from mssm_mp.core.errors import InputError
from mssm_mp.core.options import (
    BackendOptions,
    ColgenOptions,
    ModelOptions,
    Options,
    Reading,
    Weighting,
    split,
)
from mssm_mp.core.options.backend import is_secret
from mssm_mp.core.parts import Part
from mssm_mp.methods.table import METHODS, choose, problem_of
from mssm_mp.studies.definition.attachment import Attachment
from mssm_mp.studies.definition.axes import (
    Settings,
    as_string,
    combinations,
    describe,
    error_context,
    overlay,
    varying,
)
from mssm_mp.studies.definition.instances import Instance

# These options tune a method but do not change the problem, so they are dropped for a method without them.
TUNING_OPTIONS = tuple(
    name
    for group in (BackendOptions, ModelOptions, ColgenOptions)
    for name, flag in group.flags().items()
    if flag.in_study
)
_CODE_OPTIONS = {"rival", *(name for name, flag in Options.flags().items() if flag.code)}
_RIVAL_KEYS = ("rival", "biclusters", "parameters")
_RIVAL_OPTIONS = {"k", "problem", "time_limit", "threads"}
_NOT_IN_A_STUDY = [name for name, flag in Options.flags().items() if not flag.in_study]


@dataclass(frozen=True, eq=False)
class Solver:
    label: str
    options: Settings
    """The keywords of a run, apart from its seed. Equal runs have equal keywords."""
    files: dict[str, Attachment]
    """The file that each option names, if it names one."""
    requires: list[str]

    def on(self, instance: Instance, folder: Path) -> "Solver":
        """Return the solver for this instance, with its file of biclusters attached if it reads one.

        In the name of that file, `{data}` stands for the name of the matrix.
        """
        if "biclusters" not in self.options:
            return self
        name = str(instance.factors.get("data", instance.group))
        if instance.folder:
            name = instance.folder.resolve().name
        elif instance.file and name.endswith(instance.file.path.name):
            name = instance.file.path.stem
        with error_context(f"The solver {self.label!r}"):
            file = Attachment.of(
                folder / Path(self.options["biclusters"].replace("{data}", name)).expanduser()
            )
        return replace(self, files={"biclusters": file})


@dataclass
class SolverTable:
    name: str
    settings: Settings
    folder: Path
    requires: list[str]
    used: set[str] = field(default_factory=set)
    """The keys that some solver has honoured so far. It is empty while the table has no solver."""
    _loaded: dict[str, dict[str, Attachment]] = field(default_factory=dict)

    def solvers(self, instance_options: Settings) -> list[Solver]:
        """Return the table's solvers for the instances that have these options."""
        combined = combinations(self.settings)
        axes = varying(combined)
        solvers: dict[str, Solver] = {}
        for settings in combined:
            for key in settings.keys() & {"method", "backend", "master", "biclusters", *_CODE_OPTIONS}:
                as_string(key, settings[key])
            if self._backend_is_unfit(overlay(instance_options, settings)) and "backend" in axes:
                continue
            options = _checked(overlay(instance_options, settings))
            kept = [key for key in settings if key not in TUNING_OPTIONS or _honours(options, key)]
            self.used.update(kept, ["method"])
            label = self._label({key: settings[key] for key in axes if key in kept})
            solvers.setdefault(label, Solver(label, options, self._code_files(options), self.requires))
        if not solvers:
            # No back end can solve the model. Checking the first one raises an error that says why.
            _checked(overlay(instance_options, combined[0]))
        return list(solvers.values())

    def _label(self, factors: Settings) -> str:
        own = describe(factors, bare=("method", "rival", "backend"))
        return own if {"method", "rival"} & factors.keys() else ", ".join(filter(None, (self.name, own)))

    @staticmethod
    def _backend_is_unfit(settings: Settings) -> bool:
        if "backend" not in settings or not _honours(settings, "backend"):
            return False
        return not getattr(identify(settings["backend"]), _model_kind(settings))

    def _code_files(self, options: Settings) -> dict[str, Attachment]:
        """Return the Python files that the options name.

        Each function is loaded now, to find errors early.
        """
        parts = {
            key: options[key] for key in (*TUNING_OPTIONS, *_RIVAL_KEYS, "constraints") if key in options
        }
        if repr(parts) not in self._loaded:
            files = {}
            located = dict(parts)
            for role in _CODE_OPTIONS & parts.keys():
                place, _, function = parts[role].rpartition(":")
                if place.endswith(".py"):
                    files[role] = Attachment.of(self.folder / Path(place).expanduser())
                    located[role] = f"{files[role].path}:{function}"
            if "constraints" in parts:
                Part.load("function of constraints", located["constraints"], {})
            if "rival" in parts:
                _check_rival(located["rival"], parts.get("parameters", {}))
            elif parts and _honours(options, "master"):
                _check_column_generation(located)
            self._loaded[repr(parts)] = files
        return self._loaded[repr(parts)]


def is_rival(options: Settings) -> bool:
    return "rival" in options or "biclusters" in options


def _checked(settings: Settings) -> Settings:
    """Check the settings, and return them in normal form, without those that the method does not use."""
    for key in _NOT_IN_A_STUDY:
        if key in settings:
            raise InputError(f"{key} has no place in a study." + " Give seeds at the top." * (key == "seed"))
    own = {key: settings[key] for key in _RIVAL_KEYS if key in settings and is_rival(settings)}
    kept = {key: settings[key] for key in settings if key not in TUNING_OPTIONS or _honours(settings, key)}
    groups = split({key: kept[key] for key in kept if key not in own}, Reading, Weighting, Options)
    options = groups[2]
    for name in filter(is_secret, options.raw_options()):
        raise InputError(f"A study stores its options, so it cannot hold {name}. Put that in gurobi.lic.")
    if own:
        if len({"rival", "biclusters", "method"} & settings.keys()) > 1:
            raise InputError("Give only one of method, rival and biclusters.")
        for key in options.given().keys() - _RIVAL_OPTIONS:
            raise InputError(f"A rival cannot honour {key}. Give it to the other solvers alone.")
    elif "backend" in choose(options).honours and options.backend:
        lookup(options.backend, _model_kind(settings))
    given = {key: value for group in groups for key, value in group.given().items()}
    return given | own | {"time_limit": options.seconds, "threads": options.threads or 1}


def _honours(settings: Settings, key: str) -> bool:
    if is_rival(settings):
        return False
    options = Options(**{name: settings[name] for name in ("k", "problem", "method") if name in settings})
    return key in METHODS[problem_of(options)][options.method].honours


def _model_kind(settings: Settings) -> str:
    """Return the kind of model that the back end must solve: `linear`, `mip` or `quadratic`."""
    if _honours(settings, "master") and settings.get("pricing") != "mip":
        return "linear"
    return "quadratic" if settings.get("method") == "miqcp" else "mip"


def _check_column_generation(parts: Settings) -> None:
    # This import is slow, and most studies do not need it.
    from mssm_mp.colgen import settings

    settings.Settings.of(Options(**parts), settings.THESIS)


def _check_rival(rival: str, parameters: Settings) -> None:
    try:
        inspect.signature(find_rival(rival).function).bind("values", "k", "seed", **parameters)
    except TypeError as error:
        raise InputError(
            f"The rival cannot be called with (values, k, seed) and its parameters: {error}."
        ) from error
