"""The outcome of a comparison, as rows, JSON, a table file or a plot."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mssm_mp.comparison.entries import Entry
from mssm_mp.core.errors import MssmError
from mssm_mp.core.files import PathLike, write_text
from mssm_mp.core.result import FORMAT, Result
from mssm_mp.data.table_writer import write_table

if TYPE_CHECKING:
    import pandas as pd

ENDINGS = (".csv", ".tsv", ".json", ".png", ".svg")
FIGURES = ("objective", "bound", "gap", "seconds")
COUNTS = ("nodes", "variables", "constraints", "nonzeros")
COLUMNS = ("method", "backend", "pricing", "tighten", "status", *FIGURES, *COUNTS, "error")


@dataclass(frozen=True)
class Outcome:
    entry: Entry
    result: Result | None = None
    error: MssmError | None = None

    def row(self) -> dict[str, Any]:
        """Return the value for each of `COLUMNS`, with None for those that this run lacks."""
        options, stats = self.entry.options, self.result.stats if self.result else {}
        return {
            "method": options.method,
            "backend": options.backend or stats.get("backend"),
            "pricing": self.entry.pricing,
            "tighten": options.tighten,
            "status": self.result.status if self.result else "failed",
            **{name: getattr(self.result, name, None) for name in FIGURES},
            **{name: stats.get(name) for name in COUNTS},
            "error": str(self.error) if self.error else None,
        }

    def to_dict(self) -> dict[str, Any]:
        """Return the result as a dictionary, with the options that distinguish this run from the others."""
        row = self.row()
        if self.result is None:
            return {"format": FORMAT, **row, "options": self.entry.options.record()}
        return self.result.to_dict() | {name: row[name] for name in ("backend", "pricing", "tighten")}


@dataclass
class Comparison:
    outcomes: list[Outcome] = field(default_factory=list)
    interrupted: bool = False

    def to_json(self) -> str:
        return json.dumps([outcome.to_dict() for outcome in self.outcomes], allow_nan=False)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frame = pd.DataFrame([outcome.row() for outcome in self.outcomes], columns=list(COLUMNS))
        frame = frame.astype(dict.fromkeys(FIGURES, "float64") | dict.fromkeys(COUNTS, "Int64"))
        return frame.assign(result=pd.Series([outcome.result for outcome in self.outcomes], dtype=object))

    def save(self, path: PathLike) -> None:
        ending = Path(path).suffix.lower()
        if ending == ".json":
            write_text(path, self.to_json() + "\n")
        elif ending in (".csv", ".tsv"):
            write_table(path, COLUMNS, (outcome.row().values() for outcome in self.outcomes))
        else:
            self._plot(path)

    def _plot(self, path: PathLike) -> None:
        from mssm_mp.comparison.profile_plots import anytime_figure
        from mssm_mp.reports.figures.style import save_figure, styled

        results = {outcome.entry.label: outcome.result for outcome in self.outcomes if outcome.result}
        if results:
            with styled():
                save_figure(anytime_figure(results), path)
