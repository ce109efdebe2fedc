"""Loads the stored runs of a study, and puts them in a table. Submatrices are left out to save memory."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, fields

import pandas as pd

from mssm_mp.comparison.profiles import Traced
from mssm_mp.core.options import Reading, Weighting
from mssm_mp.core.options.problem import CONSTRAINT_OPTIONS
from mssm_mp.core.result import TracePoint
from mssm_mp.studies.definition.axes import Settings
from mssm_mp.studies.definition.plan import Plan, PlannedRun
from mssm_mp.studies.definition.solvers import is_rival
from mssm_mp.studies.execution.store import Record, Store

# These options define the problem. Two runs' values can be compared only if they agree in all of them.
_PROBLEM_OPTIONS = (
    *(declared.name for group in (Reading, Weighting) for declared in fields(group)),
    *("k", "min_rows", "max_rows", "min_columns", "max_columns", "overlap_penalty"),
    *CONSTRAINT_OPTIONS,
)
# The relative tolerance for equal values. Adding the same cells in another order changes the rounding.
SAME_VALUE = 1e-9


@dataclass(eq=False)
class StoredRun:
    run: PlannedRun
    trace: list[TracePoint] = field(repr=False)
    row: Settings
    """Its row in the table of runs."""

    @property
    def rival(self) -> bool:
        return is_rival(self.run.solver.options)

    @property
    def problem(self) -> Hashable:
        """A key that is equal for runs that solve the same problem on the same instance."""
        options = self.run.solver.options
        cover = options.get("k", 1) > 1 and options.get("problem") == "cover"
        return self.run.instance, cover, repr([options.get(key) for key in _PROBLEM_OPTIONS])

    @property
    def traced(self) -> Traced:
        return Traced(self.run.solver.label, self.problem, self.trace)


def stored_runs(plan: Plan, store: Store) -> list[StoredRun]:
    """Return the runs of the plan that are stored.

    Each run of one of our methods gets a `quality`: its value divided by the best value that any of these
    runs found for the same problem.
    """
    records = ((run, store.load(run.identity)) for run in plan)
    runs = [_summarise(run, record) for run, record in records if record]
    ours = [stored for stored in runs if not stored.rival]
    best: dict[Hashable, float] = defaultdict(float)
    for stored in ours:
        best[stored.problem] = max(best[stored.problem], stored.row.get("objective", 0.0))
    for stored in ours:
        top = best[stored.problem]
        stored.row["quality"] = stored.row.get("objective", 0.0) / top if top else float(bool(stored.trace))
    return runs


def table_of(runs: Iterable[StoredRun]) -> pd.DataFrame:
    """Return a table with one row for each run. A missing value is NaN."""
    return pd.DataFrame([stored.row for stored in runs], columns=_COLUMNS)


_COLUMNS = (
    *("group", "instance", "solver", "seed", "status", "objective", "bound", "gap", "quality", "seconds"),
    *(
        "seconds_to_best",
        "nodes",
        "iterations",
        "implanted",
        "recovery",
        "relevance",
        "message",
        "warnings",
        "host",
        "id",
    ),
)


def _summarise(run: PlannedRun, record: Record) -> StoredRun:
    row: Settings = {"group": run.instance.group, "instance": run.instance.label, "solver": run.solver.label}
    row |= {key: record[key] for key in ("seed", "host", "id")}
    if record["failure"]:
        return StoredRun(
            run, [], row | {"status": "failed", "message": "{kind}: {message}".format(**record["failure"])}
        )
    result, implants = record["result"], record["implants"] or {}
    trace = [TracePoint(**point) for point in result["trace"]]
    last = result["objective"] - SAME_VALUE * abs(result["objective"])
    row |= {key: result[key] for key in ("status", "objective", "bound", "gap", "seconds")}
    row |= {key: result["stats"].get(key, math.nan) for key in ("nodes", "iterations")}
    row |= {"implanted" if key == "value" else key: value for key, value in implants.items()}
    row["warnings"] = " ".join(result["warnings"]) or None
    row["seconds_to_best"] = next((p.seconds for p in trace if p.objective >= last), result["seconds"])
    return StoredRun(run, trace, row)
