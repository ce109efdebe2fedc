"""Writes a model as an LP or an MPS file."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import WriterFactory

from mssm_mp.core.budget import raise_lost_ctrl_c
from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike, atomic, check_outputs
from mssm_mp.models.components import all_variables, refuse_unsupported
from mssm_mp.models.statement import statement_of

ENDINGS = (".lp", ".mps")
_LABEL_LENGTH = 24
_NAME_LENGTH = 64
_ROUNDING = 1e-9


def write(model: pyo.ConcreteModel, path: PathLike) -> None:
    """Write a model from one of the builders to a file that ends in .lp or .mps, for use with any solver.

    An MPS file minimises the negated objective, because that format has no way to say "maximise" that every
    solver understands.
    """
    check_outputs([path], ENDINGS, inputs=[statement_of(model).matrix])
    # Pyomo's MPS writer would leave such a component out, and say nothing.
    refuse_unsupported(model, "An LP or MPS file can hold", also={pyo.SOSConstraint})
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"The model has {len(objectives)} active objectives. Leave exactly one active.")
    with atomic(path) as temporary, _with_whole_bounds(model):
        try:
            if temporary.suffix.lower() == ".mps":
                _write_mps(model, objectives[0], temporary)
            else:
                WriterFactory("lp")(model, str(temporary), _can_do_all, {"labeler": _Names(model)})
        except (RuntimeError, ValueError) as error:
            # Pyomo may swallow a Ctrl-C, and then fail on what it left half done.
            raise_lost_ctrl_c()
            raise InputError(f"The model cannot be written: {' '.join(str(error).split())}") from error


def _write_mps(model: pyo.ConcreteModel, objective: Any, path: Path) -> None:
    options = {"labeler": _Names(model), "skip_objective_sense": True}
    # Without these, a variable that is only in products would be missing from the section COLUMNS.
    options |= {"include_all_variable_bounds": True, "output_fixed_variable_bounds": True}
    expression, sense = objective.expr, objective.sense
    try:
        objective.expr, objective.sense = int(sense) * expression, pyo.minimize
        WriterFactory("mps", int_marker=True)(model, str(path), _can_do_all, options)
    finally:
        objective.expr, objective.sense = expression, sense
    # Pyomo writes an integer's missing bound as a huge number, in which GLPK loses every digit.
    text = re.sub(r"(?m)^ LI (BOUND \S+) -10E20$", r" MI \1", path.read_text("ascii"))
    path.write_text(re.sub(r"(?m)^ UI (BOUND \S+) 10E20$", r" PL \1", text), "ascii")


def _can_do_all(capability: str) -> bool:
    return True


@contextmanager
def _with_whole_bounds(model: pyo.ConcreteModel) -> Iterator[None]:
    """Round the bounds of the integer variables inwards, because GLPK refuses fractional ones."""
    changed = [
        (variable, variable.lower, variable.upper)
        for variable in all_variables(model)
        if variable.is_integer() and any(side is not None and side % 1 for side in variable.bounds)
    ]
    try:
        for variable, *_ in changed:
            low, high = variable.bounds
            variable.bounds = low and math.ceil(low - _ROUNDING), high and math.floor(high + _ROUNDING)
        yield
    finally:
        for variable, *bounds in changed:
            variable.bounds = bounds


class _Names:
    """Gives each component a short, unique name of ASCII letters, digits and underscores."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        matrix = statement_of(model).matrix
        self._labels = {"row": matrix.row_labels, "column": matrix.column_labels}
        self._taken: set[str] = set()

    def __call__(self, data: Any) -> str:
        name = _plain(data.name)[:_NAME_LENGTH]
        labels = self._labels.get(data.parent_component().name)
        if labels is not None:
            position = data.index()[-1] if isinstance(data.index(), tuple) else data.index()
            if labels[position] != str(position):
                name = _plain(f"{name}_{_plain(labels[position])[:_LABEL_LENGTH]}")
        # A solver would read a leading digit as a coefficient, and a word such as `end` as a keyword.
        if data.ctype is pyo.Var and not re.match(r"(?!inf|nan|e\d)[a-z]\w*_", name, re.IGNORECASE):
            name = f"x_{name}"
        while name in self._taken:
            name += f"_{len(self._taken)}"
        self._taken.add(name)
        return name


def _plain(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "_", text).strip("_")
