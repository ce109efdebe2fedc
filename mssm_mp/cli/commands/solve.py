from typing import Annotated, Any

import typer

from mssm_mp.cli.flags import with_flags
from mssm_mp.core.input_options import Reading, Weighting
from mssm_mp.core.options import Options


@with_flags(Options, Weighting, Reading)
def command(
    file: Annotated[str, typer.Argument(help="The matrix.")],
    json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    **keywords: Any,
) -> None:
    """Find the submatrices of maximal sum in a file."""
    from mssm_mp.methods.solve import solve

    result = solve(file, **keywords)
    print(result.to_json() if json else result)
    if result.status == "interrupted":
        raise typer.Exit(130)
