from typing import Annotated

import typer


def command(
    folder: Annotated[str, typer.Argument(help="The folder that solve --record-pricing wrote.")],
    pricing: Annotated[
        list[str] | None,
        typer.Option(metavar="P,Q", help="The oracles. Default: every built-in one but mip."),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="X", help="Seconds for each call. Default: as recorded, or 1.")
    ] = None,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="Most threads for each call. Default: as recorded.")
    ] = None,
    backend: Annotated[
        str | None, typer.Option(help="The solver of the mip oracle. Default: as recorded.")
    ] = None,
    json: Annotated[bool, typer.Option("--json", help="Print the rows as JSON.")] = False,
) -> None:
    """Run pricing oracles on the same recorded requests, and measure each."""
    from mssm_mp.cli.messages import plain_warnings, say
    from mssm_mp.cli.streams import show, stdout_to_stderr
    from mssm_mp.comparison.replay import replay
    from mssm_mp.core.text import counted, printable

    with plain_warnings(), stdout_to_stderr():
        table = replay(folder, pricing or None, time_limit=time_limit, threads=threads, backend=backend)
    if json:
        show(table.to_json(orient="records", double_precision=15))
    else:
        shown = table.assign(pricing=table["pricing"].map(printable))
        show(shown.to_string(index=False, na_rep="-", float_format="{:.4f}".format))
    for row in table[table["false_bounds"] > 0].itertuples():
        say(f"warning: {printable(row.pricing)} gave {counted(row.false_bounds, 'false bound')}.")
