from pathlib import Path
from typing import Annotated, Any

import typer

from mssm_mp.cli.flags import with_flags
from mssm_mp.cli.parameters import Background, Convergence, GeneSets, Outputs, SavedResult, reading_given
from mssm_mp.core.options import Reading


@with_flags(Reading)
def command(
    result: SavedResult,
    file: Annotated[str | None, typer.Argument(help="The matrix that was solved, for the heat map.")] = None,
    output: Outputs = None,
    convergence: Convergence = None,
    gene_sets: GeneSets = None,
    background: Background = None,
    **reading: Any,
) -> None:
    """Draw a saved result or discovery again. By default, as an HTML report beside it."""
    from mssm_mp.cli.messages import plain_warnings, say
    from mssm_mp.reports.output import report

    paths = output or ([] if convergence else [f"{result.removesuffix(Path(result).suffix)}.html"])
    with plain_warnings():
        report(
            result,
            file,
            output=paths,
            convergence=convergence,
            gene_sets=gene_sets or None,
            background=background,
            **reading_given(reading),
        )
    say(f"Wrote {', '.join(filter(None, [*paths, convergence]))}")
