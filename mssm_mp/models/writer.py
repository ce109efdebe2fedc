"""Writes a model as an LP or an MPS file."""

import re
from typing import Any

import pyomo.environ as pyo
from pyomo.opt import WriterFactory

from mssm_mp.core.errors import InputError
from mssm_mp.core.files import PathLike, atomic, check_outputs
from mssm_mp.models.components import refuse_unsupported
from mssm_mp.models.statement import statement_of

ENDINGS = (".lp", ".mps")
_LABEL_LENGTH = 24
_NAME_LENGTH = 64


def write(model: pyo.ConcreteModel, path: PathLike) -> None:
    """Write a model from one of the builders to a file that ends in .lp or .mps, for use with any solver.

    An MPS file minimises the negated objective, because that format has no way to say "maximise" that every
    solver understands.
    """
    check_outputs([path], ENDINGS, inputs=[statement_of(model).matrix.source])
    # Pyomo's MPS writer would leave such a component out, and say nothing.
    refuse_unsupported(model, "An LP or MPS file can hold", also={pyo.SOSConstraint})
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1:
        raise InputError(f"The model has {len(objectives)} active objectives. Leave exactly one active.")
    objective = objectives[0]
    expression, sense = objective.expr, objective.sense
    with atomic(path) as temporary:
        form = temporary.suffix.lower()[1:]
        options: dict[str, Any] = {"labeler": _Names(model)}
        try:
            if form == "mps":
                options["skip_objective_sense"] = True
                objective.expr, objective.sense = int(sense) * expression, pyo.minimize
            WriterFactory(form)(model, str(temporary), lambda capability: True, options)
        except (RuntimeError, ValueError) as error:
            raise InputError(f"The model cannot be written: {' '.join(str(error).split())}") from error
        finally:
            objective.expr, objective.sense = expression, sense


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
