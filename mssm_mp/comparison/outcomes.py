"""The outcome of a comparison, as rows, JSON, a table file or a plot."""

import json
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mssm_mp.comparison.entries import AXES, Entry
from mssm_mp.core.errors import MssmError
from mssm_mp.core.files import PathLike, write_text
from mssm_mp.core.result import FORMAT, Result, TracePoint
from mssm_mp.data.table_writer import write_table

if TYPE_CHECKING:
    import pandas as pd

ENDINGS = (".csv", ".tsv", ".json", ".png", ".svg")
FIGURES = ("objective", "bound", "gap", "seconds")
# The columns that come from a result's `stats`, with their types in a DataFrame.
STATS = {
    **dict.fromkeys(("nodes", "variables", "constraints", "nonzeros"), "Int64"),
    "solver_version": "object",
    **dict.fromkeys(("build_seconds", "load_seconds", "solve_seconds", "root_bound"), "float64"),
    **dict.fromkeys(("primal_integral", "solver_objective"), "float64"),
    "converged": "boolean",
    "iterations": "Int64",
    **dict.fromkeys(("master_seconds", "pricing_seconds"), "float64"),
    **dict.fromkeys(("oracle_columns", "fallback_columns"), "Int64"),
}
COLUMNS = (*AXES, "status", *FIGURES, *STATS, "error")


@dataclass(frozen=True)
class Outcome:
    entry: Entry
    result: Result | None = None
    error: MssmError | None = None

    def row(self, best: float, horizon: float) -> dict[str, Any]:
        """Return the value for each of `COLUMNS`, with None for those that this run lacks.

        `best` is the best objective of the whole comparison, and `horizon` is the time of its longest run.
        """
        stats = dict(self.result.stats) if self.result else {}
        if "oracles" in stats:
            columns = {name: account["columns"] for name, account in stats["oracles"].items()}
            stats["fallback_columns"] = columns.pop("fallback", None)
            stats["oracle_columns"] = sum(columns.values())
        if self.result and stats.get("reports_incumbents", True):
            stats["primal_integral"] = primal_integral(self.result.trace, best, horizon)
        values = self.entry.values()
        return {
            **values,
            "backend": values["backend"] or stats.get("backend"),
            "status": self.result.status if self.result else "failed",
            **{name: getattr(self.result, name, None) for name in FIGURES},
            **{name: stats.get(name) for name in STATS},
            "error": str(self.error) if self.error else None,
        }

    def to_dict(self, row: dict[str, Any]) -> dict[str, Any]:
        """Return the result as a dictionary, with the options that distinguish this run from the others."""
        if self.result is None:
            return {"format": FORMAT, **row, "options": self.entry.options.record()}
        return self.result.to_dict() | {name: row[name] for name in (*AXES, "primal_integral")}


def primal_integral(trace: list[TracePoint], best: float, horizon: float) -> float:
    """Return the integral, from 0 to `horizon` seconds, of the share of `best` that the incumbent lacks."""
    if not best:
        return 0.0
    ends = [*(point.seconds for point in trace[1:]), horizon]
    found = sum(
        point.objective / best * (end - point.seconds) for point, end in zip(trace, ends, strict=True)
    )
    return max(0.0, horizon - found)


@dataclass
class Comparison:
    outcomes: list[Outcome] = field(default_factory=list)
    interrupted: bool = False

    def rows(self) -> list[dict[str, Any]]:
        results = [outcome.result for outcome in self.outcomes if outcome.result]
        best = max((result.objective for result in results), default=0.0)
        horizon = max((result.seconds for result in results), default=0.0)
        return [outcome.row(best, horizon) for outcome in self.outcomes]

    def to_json(self) -> str:
        return json.dumps(list(map(Outcome.to_dict, self.outcomes, self.rows())), allow_nan=False)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame(self.rows(), columns=list(COLUMNS))
        frame = frame.astype(dict.fromkeys(FIGURES, "float64") | STATS)
        return frame.assign(result=pd.Series([outcome.result for outcome in self.outcomes], dtype=object))

    def save(self, path: PathLike) -> None:
        ending = Path(path).suffix.lower()
        if ending == ".json":
            write_text(path, self.to_json() + "\n")
        elif ending in (".csv", ".tsv"):
            write_table(path, COLUMNS, (row.values() for row in self.rows()))
        else:
            self._plot(path)

    def _plot(self, path: PathLike) -> None:
        from mssm_mp.comparison.profile_plots import anytime_figure
        from mssm_mp.reports.figures.style import save_figure, styled

        results: dict[str, Result] = {}
        seen: Counter[str] = Counter()
        for outcome in self.outcomes:
            # Two functions or two solver objects may have the same name.
            seen[label := outcome.entry.label] += 1
            if outcome.result:
                results[label if seen[label] == 1 else f"{label} ({seen[label]})"] = outcome.result
        if results:
            with styled():
                save_figure(anytime_figure(results), path)
