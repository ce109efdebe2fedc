from typing import Annotated, Any

import typer

from mssm_mp.cli.flags import with_flags
from mssm_mp.core.options import Options, Reading, Weighting

Names = list[str] | None


@with_flags(Options, Weighting, Reading, without={"certificate"})
def command(
    file: Annotated[str, typer.Argument(help="The matrix.")],
    method: Annotated[
        Names, typer.Option(metavar="A,B", help="Default: every method of the problem.")
    ] = None,
    backend: Annotated[Names, typer.Option(metavar="X,Y", help="For the methods that use a solver.")] = None,
    pricing: Annotated[Names, typer.Option(metavar="P,Q", help="For column generation.")] = None,
    both_forms: Annotated[
        bool, typer.Option("--both-forms", help="Run each formulation plain and tightened.")
    ] = False,
    output: Annotated[
        Names,
        typer.Option(
            "--output", "-o", metavar="PATH", help="A table (.csv, .tsv), .json, or a plot (.png, .svg)."
        ),
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print a list of results as JSON.")] = False,
    **keywords: Any,
) -> None:
    """Solve one file in several ways, each with the whole time limit, and set them side by side."""
    from mssm_mp.cli.comparing import run

    keywords |= {"method": method, "backend": backend, "pricing": pricing}
    if both_forms:
        keywords["tighten"] = [False, True]
    raise typer.Exit(run(file, keywords, output or [], json))
