"""The parameters that `solve`, `report` and `enrich` share."""

from typing import Annotated, Any

import typer

from mssm_mp.core.options import Reading

SavedResult = Annotated[str, typer.Argument(help="A result that was saved as JSON.")]
Outputs = Annotated[
    list[str] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="PATH",
        help="Write .json, members (.csv, .tsv), a report (.html) or a heat map (.png, .svg). Repeatable.",
    ),
]
Convergence = Annotated[
    str | None,
    typer.Option(
        "--convergence", metavar="PATH", help="Plot the value and the bound over time (.png, .svg, .pdf)."
    ),
]
GeneSets = Annotated[
    list[str] | None,
    typer.Option(
        "--gene-sets", metavar="PATH", help="Gene sets: GMT, or a table of term and gene. Repeatable."
    ),
]
Background = Annotated[
    str | None,
    typer.Option(
        "--background",
        metavar="PATH",
        help="The genes that could have been found, one on each line. Default: the matrix's rows.",
    ),
]


def reading_given(keywords: dict[str, Any]) -> dict[str, Any]:
    """Keep only the reading flags that the user typed, so that the others come from the saved result."""
    return Reading(**keywords).given()
