"""What `mssm-mp compare` prints."""

import sys
from collections.abc import Callable
from typing import Any

from mssm_mp.cli.messages import INTERRUPTED, plain_warnings, say
from mssm_mp.cli.streams import show, stdout_to_stderr
from mssm_mp.comparison.compare import run_comparison
from mssm_mp.comparison.entries import AXES
from mssm_mp.comparison.outcomes import FIGURES, STATS, Comparison
from mssm_mp.core.text import amount, percent, printable

_WORDS = (*(name for name in AXES if name != "tighten"), "status")
_BY_TYPE: dict[str, Callable[[Any], str]] = {
    "float64": "{:.3f}".format,
    "Int64": "{:,}".format,
    "boolean": lambda value: "yes" if value else "no",
    "object": printable,
}
_NUMBERS = {name: _BY_TYPE[STATS.get(name, "float64")] for name in (*FIGURES, *STATS)}
_NUMBERS |= dict.fromkeys(("objective", "bound", "root_bound", "solver_objective"), amount) | {"gap": percent}


def run(file: str, keywords: dict[str, Any], paths: list[str], as_json: bool) -> int:
    """Run the comparison, print and save it, and return the exit status: 0 if any run gave an answer."""
    with plain_warnings(), stdout_to_stderr():
        comparison = run_comparison(file, keywords, paths, say if sys.stderr.isatty() else lambda line: None)
    show(comparison.to_json() if as_json else _table(comparison))
    for path in paths:
        comparison.save(path)
    if comparison.interrupted:
        return INTERRUPTED
    errors = [outcome.error for outcome in comparison.outcomes if outcome.error]
    if len(errors) == len(comparison.outcomes):
        say(f"error: Every run failed. {errors[0]}")
        return errors[0].exit_status
    return 0


def _table(comparison: Comparison) -> str:
    """Format the runs as a table. Empty columns are left out, and a failed run shows its reason."""
    rows = comparison.rows()
    for row, outcome in zip(rows, comparison.outcomes, strict=True):
        row["seed"] = str(row["seed"]) if outcome.entry.repeated else None
        row["method"] += " tightened" * row["tighten"]
    names = [name for name in (*_WORDS, *_NUMBERS) if any(row[name] is not None for row in rows)]
    columns = {name: _column(name, [row[name] for row in rows]) for name in names}
    lines = []
    for number, error in enumerate([None, *(row["error"] for row in rows)]):
        cells = [column[number] for name, column in columns.items() if not error or name in _WORDS]
        lines.append("  ".join([*cells, printable(error or "")]).rstrip())
    return "\n".join(lines)


def _column(name: str, values: list[Any]) -> list[str]:
    cells = [name, *("-" if value is None else _NUMBERS.get(name, printable)(value) for value in values)]
    width = max(map(len, cells))
    return [cell.rjust(width) if name in _NUMBERS else cell.ljust(width) for cell in cells]
