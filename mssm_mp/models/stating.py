"""Turns the options into a `Problem`. Pyomo loads only for a user's function."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mssm_mp.core.arrays import Floats
from mssm_mp.core.constraints import MILP_INFEASIBLE, SIDES, Constraints
from mssm_mp.core.costs import NO_COSTS, Costs
from mssm_mp.core.errors import InputError
from mssm_mp.core.limits import SizeLimits
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import Options, ProblemOptions, Weighting, flag_name
from mssm_mp.core.options.reading import CHOICES
from mssm_mp.core.parts import Part
from mssm_mp.core.problem import Problem
from mssm_mp.core.text import counted
from mssm_mp.data.weights import Weights, weigh

# If it takes longer to tell whether any submatrix meets a user's constraints, the search itself must tell.
_FEASIBILITY_SECONDS = 2.0
_MOST_TO_PRESOLVE = 500


@dataclass(frozen=True, eq=False)
class Stated:
    """A problem, with the data and the options that state it."""

    matrix: Matrix
    weighting: Weighting
    weights: Weights
    options: Options
    problem: Problem

    @classmethod
    def of(cls, matrix: Matrix, weighting: Weighting, options: Options, kind: str) -> Self:
        limits = options.limits
        for side, low, size in zip(SIDES, (limits.min_rows, limits.min_columns), matrix.shape, strict=True):
            if low > size:
                raise InputError(f"--min-{side} {low} cannot be met: the matrix has {size} {side}.")
        options, costs, cautions = costs_of(options, matrix)
        linking = None
        if options.linking is not None:
            from mssm_mp.models.template import links_of

            linking = links_of(
                Part.load("function of linking constraints", options.linking, {}), matrix, options.k
            )
        weights = weigh(matrix, weighting, cells_alone=not (costs or linking))
        weights = replace(weights, warnings=weights.warnings + cautions)
        penalty, constraints = options.overlap_penalty or 0.0, constraints_of(options, matrix)
        problem = Problem(weights.values, kind, options.k, limits, penalty, constraints, costs, linking)
        return cls(matrix, weighting, weights, options, problem)


def costs_of(options: Options, matrix: Matrix) -> tuple[Options, Costs, list[str]]:
    """Return the costs by position, and any warnings. In the options, a file is replaced by what it holds."""
    by_position: list[Floats | None] = []
    cautions = []
    for side, labels in (("row", matrix.row_labels), ("column", matrix.column_labels)):
        name = f"{side}_costs"
        given, flag = getattr(options, name), flag_name(name)
        if from_file := isinstance(given, str):
            from mssm_mp.reading.keyed import read_numbers

            given = read_numbers(given, labels)
        if isinstance(given, dict):
            known = {label or str(at) for at, label in enumerate(labels)}
            # A table of costs often lists more names than the matrix has, or than were kept of it.
            if (from_file or matrix.read_options.keys() & set(CHOICES)) and not known.isdisjoint(given):
                given = {label: cost for label, cost in given.items() if label in known}
            if from_file and (lacking := len(known - given.keys())):
                cautions.append(
                    f"The file of {flag} lacks {counted(lacking, side)} of the matrix. Each costs 0."
                )
        if given is not None:
            options = replace(options, **{name: given})
        by_position.append(_by_position(getattr(options, name), matrix, side))
    costs = Costs(by_position[0], by_position[1], options.submatrix_cost or 0.0)
    return options, costs if costs else NO_COSTS, cautions


def _by_position(
    given: float | list[float] | dict[str, float] | None, matrix: Matrix, side: str
) -> Floats | None:
    costs = np.zeros(matrix.shape[side == "column"])
    if isinstance(given, dict):
        for name, cost in given.items():
            costs[matrix.positions(side, name)] = cost
    elif isinstance(given, list) and len(given) != len(costs):
        raise InputError(
            f"--{side}-costs has {counted(len(given), 'number')}, and the matrix that is solved has "
            f"{counted(len(costs), side)}. Give one for each, or give them by name."
        )
    else:
        costs[:] = given or 0.0
    return costs if costs.any() else None


def constraints_of(options: ProblemOptions, matrix: Matrix) -> Constraints:
    """Look up the names, and call the user's function. Raise an error if no submatrix can meet them."""
    rows, columns = (
        tuple(sorted({at for name in names or () for at in matrix.positions(side, name)}))
        for side, names in (("row", options.require_rows), ("column", options.require_columns))
    )
    inequalities = None
    if options.constraints is not None:
        from mssm_mp.models.template import inequalities_of

        inequalities = inequalities_of(Part.load("function of constraints", options.constraints, {}), matrix)
    constraints = Constraints(rows, columns, options.contiguous, options.exclusive, inequalities)
    if constraints and (reason := _why_infeasible(constraints, options.limits, matrix)):
        raise InputError(f"No submatrix can meet the constraints: {reason}.")
    return constraints


def _why_infeasible(constraints: Constraints, limits: SizeLimits, matrix: Matrix) -> str | None:
    rows, columns = list(constraints.required_rows), list(constraints.required_columns)
    if constraints.contiguous and columns:
        columns = list(range(columns[0], columns[-1] + 1))
    for side, needed, most in (("rows", rows, limits.max_rows), ("columns", columns, limits.max_columns)):
        if len(needed) > most:
            return f"it would need {len(needed)} {side}, and --max-{side} is {most}"
    if rows and columns and np.isneginf(matrix.values[np.ix_(rows, columns)]).any():
        return "a required row and a required column cross in a forbidden cell"
    if constraints.inequalities and not _may_be_feasible(constraints, limits, matrix.shape):
        others = " with the other options" * (limits.bind(matrix.shape) or bool(rows or columns))
        return f"those of {constraints.inequalities.name} cannot all hold{others}"
    return None


def _may_be_feasible(constraints: Constraints, limits: SizeLimits, shape: tuple[int, int]) -> bool:
    """Solve a MIP with no objective. Its variables are the rows, the columns, v, and the starts of runs."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array, eye, hstack

    given, (height, width) = constraints.inequalities, shape
    assert given
    lines, own = height + width, len(given.lower)
    lower = np.concatenate([np.zeros(lines), given.lower, np.zeros(width)])
    upper = np.concatenate([np.ones(lines), given.upper, np.ones(width)])
    lower[[*constraints.required_rows, *(height + j for j in constraints.required_columns)]] = 1.0
    counts = np.zeros((3, len(lower)))
    counts[0, :height] = counts[1, height:lines] = counts[2, lines + own :] = 1.0
    terms = hstack([given.rows, given.columns, given.own, csr_array((len(given.limits), width))])
    system = [
        LinearConstraint(terms, ub=given.limits),
        LinearConstraint(
            counts, [limits.min_rows, limits.min_columns, 0], [limits.max_rows, limits.max_columns, 1]
        ),
    ]
    if constraints.contiguous:
        rises = eye(width) - eye(width, k=-1)
        parts = [csr_array((width, height)), rises, csr_array((width, own)), -eye(width)]
        system.append(LinearConstraint(hstack(parts), ub=0.0))

    def infeasible(presolve: bool) -> bool:
        solved = milp(
            np.zeros(len(lower)),
            constraints=system,
            integrality=np.concatenate([np.ones(lines), given.integer, np.zeros(width)]),
            bounds=Bounds(lower, upper),
            options={"time_limit": _FEASIBILITY_SECONDS, "presolve": presolve},
        )
        return solved.status == MILP_INFEASIBLE

    # On a long constraint, presolve takes quadratic time and does not look at the clock. It has also called
    # feasible problems infeasible, so it only spares the second solve.
    return (lines <= _MOST_TO_PRESOLVE and not infeasible(presolve=True)) or not infeasible(presolve=False)
