"""Which methods exist for each problem, and which options each can honour."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib import import_module
from pkgutil import resolve_name

from mssm_mp.backends.table import BACKENDS
from mssm_mp.core.errors import InputError, unknown
from mssm_mp.core.options import (
    BackendOptions,
    ColgenOptions,
    LongProofOptions,
    ModelOptions,
    Options,
    SearchOptions,
    flag_name,
)
from mssm_mp.core.options.problem import CONSTRAINT_OPTIONS, COST_OPTIONS
from mssm_mp.core.parts import Part, PartName
from mssm_mp.core.run import Run
from mssm_mp.models.table import own_formulation

_TREE = frozenset({"node_limit"})
_RESTARTS = frozenset({"restart_after"})
_EVERY_METHOD = (SearchOptions.names() - _TREE) | {"k", "problem"}
_SIZES = frozenset({"min_rows", "max_rows", "min_columns", "max_columns"})
_COSTS = frozenset(COST_OPTIONS)
_CONSTRAINTS = frozenset(CONSTRAINT_OPTIONS)
_RULES = _SIZES | _COSTS | _CONSTRAINTS | {"linking"}
_MODEL = _RULES | _TREE | BackendOptions.names() | ModelOptions.names()
_COLUMNS = _RULES | ColgenOptions.names() | {"backend"}
_LONG = LongProofOptions.names()
_PENALTY = frozenset({"overlap_penalty"})
# These values ask for what happens anyway, so every method honours them.
_AS_IF_UNSET = {"min_rows": (0, 1), "min_columns": (0, 1)} | dict.fromkeys(_PENALTY | _COSTS, (0,))


@dataclass(frozen=True)
class Method:
    function: str
    """`module:name` within this package. It is imported only when it runs."""
    honours: frozenset[str] = frozenset()
    keeps_value: bool = False
    """Whether trimming a cover must leave its value unchanged, so that it stays the thesis's value."""
    also_takes: frozenset[str] = frozenset()
    """Options that it obeys when asked, but that a comparison or a study deals out only to other methods."""
    passes_to: str | None = None
    """The module of this package to which it usually passes the run."""

    def load(self) -> Callable[[Run], None]:
        """Import the method. Call this before the clock starts, because it can take a second."""
        if self.passes_to:
            import_module(f"mssm_mp.methods.{self.passes_to}")
        return resolve_name(f"mssm_mp.methods.{self.function}")

    def refuses(self, options: Options) -> list[str]:
        given = options.given().items()
        asked = (name for name, value in given if name not in _AS_IF_UNSET or value not in _AS_IF_UNSET[name])
        return [name for name in asked if name not in _EVERY_METHOD | self.honours | self.also_takes]


_AUTO = Method("auto:auto", _RULES | _TREE | {"certificate"}, also_takes=_COLUMNS | _LONG)
_COLGEN = Method("disjoint:colgen", _COLUMNS - {"branching", "node_selection"})
# It refuses the overlap penalty later, unless it declares that it states it.
_OWN = Method("formulations:own", (_MODEL | _PENALTY) - {"tighten"})


METHODS: dict[str, dict[str, Method]] = {
    "single": {
        "auto": _AUTO,
        "exact": Method("single:exact", _SIZES | _COSTS | _CONSTRAINTS | _TREE | _LONG | {"certificate"}),
        "local-search": Method("single:local_search", _SIZES | _COSTS),
        "cpgc": Method("single:cpgc", _SIZES | _COSTS | _TREE),
        "cp-lns0": Method("single:cp_lns0", _TREE | _RESTARTS),
        "cp-lns": Method("single:cp_lns", _TREE | _RESTARTS),
        "base-ub": Method("single:base_ub", _TREE),
        "new-ub": Method("single:new_ub", _TREE),
        "boolean": Method("formulations:boolean", _MODEL),
        "big-m": Method("formulations:big_m", _MODEL),
    },
    "disjoint": {
        "auto": replace(_AUTO, honours=_COLUMNS | _TREE, passes_to="disjoint"),
        "branch-and-price": Method("disjoint:branch_and_price", _COLUMNS | _TREE | _LONG),
        "local-search": Method("local_search:local_search", _SIZES | _COSTS),
        "greedy": Method("greedy:greedy", _SIZES | _COSTS | _TREE),
        "colgen": _COLGEN,
        "mip": Method("formulations:disjoint_mip", _MODEL),
    },
    "cover": {
        "auto": replace(_AUTO, honours=_AUTO.honours | _PENALTY, passes_to="cover"),
        "exact": Method("cover:exact", _COSTS | _TREE | _PENALTY),
        "local-search": Method("local_search:local_search", _SIZES | _COSTS | _PENALTY),
        "greedy": Method("greedy:greedy", _SIZES | _COSTS | _TREE, keeps_value=True),
        "colgen": replace(_COLGEN, honours=_COLGEN.honours | _PENALTY),
        "cp-exhaustive": Method("cover:cp_exhaustive", _TREE),
        "cp-lns": Method("cover:cp_lns", _TREE),
        "mip": Method("formulations:cover_mip", _MODEL | _PENALTY),
        "miqcp": Method("formulations:cover_miqcp", _MODEL),
    },
}


def problem_of(options: Options) -> str:
    """Return the problem whose table has the method. With K = 1 the three problems are the same."""
    order = _problems(options)
    if own_formulation(options.method):
        return order[0]
    if not isinstance(options.method, str):
        raise InputError(f"--method takes a name or a function, not {type(options.method).__name__}.")
    for problem in order:
        if options.method in METHODS[problem]:
            return problem
    elsewhere = [problem for problem, methods in METHODS.items() if options.method in methods]
    if not elsewhere:
        raise unknown("method", options.method, dict.fromkeys(n for p in order for n in METHODS[p]))
    way_out = "-k 1" if elsewhere == ["single"] else f"--problem {elsewhere[-1]}"
    raise InputError(
        f"--method {options.method} does not solve {order[0]} with K = {options.k}. "
        f"Use {way_out}, or one of: {', '.join(METHODS[order[0]])}."
    )


def method_of(options: Options) -> Method:
    return _OWN if own_formulation(options.method) else METHODS[problem_of(options)][str(options.method)]


def method_name(options: Options) -> str:
    """Return the name under which a result shows the method. That of a formulation is its function's."""
    if isinstance(options.method, str):
        return PartName.parse(options.method).call
    return Part.load("formulation", options.method, {}).name


def builds_model(options: Options) -> bool:
    return "max_model_size" in method_of(options).honours


def needs_of(options: Options) -> str:
    """Return what the back end must be able to solve, in the words of `backends.table.lookup`."""
    if builds_model(options):
        return "quadratic" if options.method == "miqcp" else "mip"
    return "mip" if options.pricing == "mip" else "linear"


def names_backend(options: Options) -> bool:
    """Tell whether the user asked for another back end than the default."""
    return options.backend not in (None, next(iter(BACKENDS)))


def choose(options: Options) -> Method:
    """Return the method that the options name. Raise an `InputError` if it cannot honour all of them."""
    method = method_of(options)
    refused = method.refuses(options)
    if not refused:
        return method
    rivals = [(name, rival) for problem in _problems(options) for name, rival in METHODS[problem].items()]
    able = [
        name
        for name, rival in rivals
        if name != options.method and not replace(rival, also_takes=frozenset()).refuses(options)
    ]
    flags = ", ".join(flag_name(name) for name in refused)
    if able:
        way_out = f"Use --method {' or '.join(list(dict.fromkeys(able))[:3])}"
    else:
        problem, name = next(
            (p, n) for p in METHODS for n, m in METHODS[p].items() if refused[0] in m.honours
        )
        way_out = f"{flag_name(refused[0])} works with --problem {problem} --method {name}"
    raise InputError(f"--method {method_name(options)} cannot honour {flags}. {way_out}, or leave it out.")


def _problems(options: Options) -> list[str]:
    if options.k > 1:
        return [options.problem or "disjoint"]
    return list(dict.fromkeys([options.problem or "single", *METHODS]))
