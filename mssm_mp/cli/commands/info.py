from typing import Annotated

import typer


def command(json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False) -> None:
    """Show the versions, the solvers found, their licence limits and the engine's instruction set."""
    from mssm_mp.cli.installation import describe
    from mssm_mp.cli.streams import show

    show(describe(json))
