"""Runs `mssm-mp discover`: shows the progress, prints the discovery and saves it."""

import sys
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

from mssm_mp.biology.discover import discover
from mssm_mp.cli.messages import plain_warnings, say
from mssm_mp.cli.streams import show
from mssm_mp.cli.summary import discovery_summary
from mssm_mp.cli.writing import Writer, write_all
from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import InputError
from mssm_mp.core.files import check_outputs
from mssm_mp.core.text import printable
from mssm_mp.reports.discovery_tables import TABLES
from mssm_mp.reports.output import save


def run(
    file: str,
    keywords: dict[str, Any],
    annotations: str | None,
    outputs: Sequence[str],
    tables: str | None,
    *,
    json: bool,
    quiet: bool,
) -> bool:
    """Search the file, print and save what was found, and return whether Ctrl-C was pressed."""
    table_paths = _table_paths(tables) if tables else {}
    check_outputs([*outputs, *table_paths.values()], inputs=[file, annotations])
    live = sys.stderr.isatty() and not quiet

    with ExitStack() as stack:
        bar = None
        if live:
            from mssm_mp.cli.progress import shuffle_bar

            bar = stack.enter_context(shuffle_bar())
        warned = stack.enter_context(plain_warnings(bar.say if bar else say))
        found = discover(file, annotations=annotations, progress=bar, **keywords)
    notes = [note for note in found.notes if note not in warned]

    saving = Budget()
    with saving.catching_ctrl_c(), plain_warnings():
        if json:
            show(found.to_json())
            # The JSON holds every note, but the user should also see which lines were skipped.
            for note in () if quiet else notes[1:]:
                say(note)
        else:
            show("\n".join([*map(printable, notes), discovery_summary(found)]))
        writers: list[Writer] = [(path, found.save) for path in outputs]
        writers += [(path, partial(save, found, table=name)) for name, path in table_paths.items()]
        write_all(writers, announce=live)
    return found.status == "interrupted" or saving.interrupted


def _table_paths(folder: str) -> dict[str, str]:
    try:
        Path(folder).expanduser().mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    return {name: str(Path(folder, f"{name}.tsv")) for name in TABLES}
