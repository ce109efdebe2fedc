import sys
from typing import Annotated, Any

import typer

from mssm_mp.cli.flags import with_flags
from mssm_mp.data.recipe import DEFAULTS, Recipe


@with_flags(Recipe)
def command(
    generator: Annotated[str, typer.Argument(help=f"One of: {', '.join(DEFAULTS)}.")],
    output: Annotated[
        str | None, typer.Option(metavar="PATH", help="A .tsv, .csv or .npy file. Default: standard output.")
    ] = None,
    implants: Annotated[
        str | None, typer.Option(metavar="PATH", help="Also write what was implanted to this .json file.")
    ] = None,
    **parameters: Any,
) -> None:
    """Make a synthetic matrix with submatrices implanted in it."""
    from mssm_mp.core.text import amount
    from mssm_mp.data.generated_files import generate_files

    made = generate_files(generator, output, implants, **parameters)
    rows, columns = made.values.shape
    worth = amount(made.implanted_value)
    print(f"{rows:,} × {columns:,}, with {len(made.implants)} implanted, worth {worth}.", file=sys.stderr)
