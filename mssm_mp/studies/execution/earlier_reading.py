"""Finds the stored runs that version 0.1.0 made on a matrix which its file no longer gives.

A run's key holds the file's bytes, and not what was read from them. So such a run still counts as done.
"""

import warnings
from pathlib import Path

from mssm_mp.core.errors import InputError, MssmWarning
from mssm_mp.core.result import Result
from mssm_mp.methods.attach import attached
from mssm_mp.methods.reading_again import changes, is_by_first_reader
from mssm_mp.studies.definition.axes import Settings
from mssm_mp.studies.definition.plan import Plan
from mssm_mp.studies.execution.job import read_matrix
from mssm_mp.studies.execution.store import Store


def misread_files(plan: Plan, store: Store) -> list[str]:
    """Return a warning for each file that now reads differently. Other names alone change no result."""
    if not store.folder.exists():
        return []
    checked, found = set(), []
    for run in plan:
        instance = run.instance
        if instance.file is None or instance in checked:
            continue
        saved = (store.load(run.identity) or {}).get("result")
        if not saved or not is_by_first_reader(saved.get("options", {})):
            continue
        checked.add(instance)
        if difference := _difference(Result.from_dict(saved), instance.file.path, instance.options):
            found.append(
                f"The stored runs on {instance.factors['data']} were made on another reading of that file, "
                f"by an earlier version. {difference} Those runs are kept and not repeated, so they cannot "
                "be compared with new runs. To start afresh, give a new folder as --output."
            )
    return list(dict.fromkeys(found))


def _difference(result: Result, path: Path, options: Settings) -> str | None:
    before = "It was read as {} × {}".format(*result.shape)
    # Each new run records the reader's own warnings.
    with warnings.catch_warnings(action="ignore", category=MssmWarning):
        try:
            matrix = read_matrix(path, options)
        except InputError as error:
            return f"{before}, and is now refused: {error}"
        if matrix.shape != result.shape:
            now = "{} × {}".format(*matrix.shape)
            return f"{before}, and now reads as {now}. {changes(result, matrix)}".strip()
        try:
            attached(result, matrix)
        except InputError:
            return f"It now gives other values in the same shape. {changes(result, matrix)}".strip()
    return None
