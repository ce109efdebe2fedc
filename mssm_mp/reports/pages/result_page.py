"""The HTML report, and the short form of it that a notebook shows."""

from pathlib import PurePath
from typing import TYPE_CHECKING

from mssm_mp.core.options import flag_name
from mssm_mp.core.result import Result
from mssm_mp.core.text import amount, counted
from mssm_mp.reports import words
from mssm_mp.reports.figures.convergence import convergence_figure
from mssm_mp.reports.figures.heat_map import heat_map_figure
from mssm_mp.reports.pages.page import Html, Numeral, figure, join, page, table, tag

if TYPE_CHECKING:
    from mssm_mp.biology.enrichment import Enrichment

_MOST_TERMS = 10
_MOST_IN_NOTEBOOK = 20


def report_page(result: Result, enrichment: "Enrichment | None" = None) -> Html:
    name = f" of {PurePath(result.source).name}" if result.source else ""
    rows, columns = result.shape
    figures = (
        tag("div", tag("dt", key), tag("dd", value)) for key, value in words.key_figures(result).items()
    )
    return page(
        f"Submatrices{name}",
        tag(
            "p",
            f"The search was for {words.question(result)}, in a matrix of {counted(rows, 'row')} × "
            f"{counted(columns, 'column')}. {words.weighing(result)}",
        ),
        tag("p", words.verdict(result), class_="proved" if result.status == "optimal" else "unproved"),
        *(tag("p", warning, class_="warning") for warning in result.warnings),
        tag("dl", *figures, class_="figures"),
        _heat_map(result),
        _members(result),
        _enrichment(enrichment) if enrichment else "",
        tag("h2", "The search"),
        figure(
            convergence_figure(result),
            "The best answer found and the proved upper bound, over time. The optimum lies between them. "
            "The gap is (bound − value) / bound.",
        ),
        _settings(result),
    )


def notebook_view(result: Result) -> Html:
    """It takes the notebook's own style, and adds none that could reach other cells."""
    figures = " · ".join(f"{key} {value}" for key, value in words.key_figures(result).items())
    return tag(
        "div",
        tag("p", tag("strong", words.verdict(result)), Html("<br>"), figures),
        *(tag("p", warning) for warning in result.warnings),
        _overview(result, _MOST_IN_NOTEBOOK) if result.submatrices else "",
        _heat_map(result),
    )


def _heat_map(result: Result) -> Html:
    caption = "Rows and columns are reordered to bring each submatrix together."
    if result.submatrices:
        caption += (
            " The bars to the left and above mark each one's rows and columns."
            + " One that shares them with others may be drawn in pieces." * (len(result.submatrices) > 1)
        )
    else:
        caption = "The weights, in the order of the file. No submatrix was chosen."
    if result._weights is None:
        caption += " The matrix was not given, so only each submatrix's mean weight is shown."
    return figure(heat_map_figure(result), caption)


def _overview(result: Result, most: int | None = None) -> Html:
    return table(
        ["Submatrix", "Weight", "Rows", "Columns", "Mean weight", "Column names"],
        (
            [
                number,
                s.weight,
                *s.shape,
                Numeral(f"{s.weight / (s.shape[0] * s.shape[1]):.3g}"),
                words.listed(words.tallied(s.column_labels), 8),
            ]
            for number, s in enumerate(result.submatrices[:most], start=1)
        ),
    )


def _members(result: Result) -> Html:
    if not result.submatrices:
        return Html()
    parts = [tag("h2", "The submatrices"), _overview(result)]
    if result.problem == "cover":
        note = "A cell in several submatrices counts in the weight of each, but only once in the value."
        parts.append(tag("p", note, class_="note"))
    order = "Rows" if result._weights is None else "Rows, the heaviest first"
    for number, submatrix in enumerate(result.submatrices, start=1):
        lists = {"Columns": words.tallied(submatrix.column_labels), order: words.row_names(result, submatrix)}
        parts.append(
            tag(
                "details",
                tag(
                    "summary",
                    f"Submatrix {number}: {words.size(submatrix)}, weight {amount(submatrix.weight)}",
                ),
                *(
                    tag("p", tag("b", f"{key}: "), ", ".join(names), class_="labels")
                    for key, names in lists.items()
                ),
                **({"open": ""} if number == 1 else {}),
            )
        )
    return join(parts)


def _enrichment(enrichment: "Enrichment") -> Html:
    parts = [
        tag("h2", "Enrichment"),
        *(tag("p", warning, class_="warning") for warning in enrichment.warnings),
        tag("p", repr(enrichment)),
        tag(
            "p",
            "p is the hypergeometric chance of at least this many genes, drawn from the matrix's own rows. "
            "q corrects it by Benjamini–Hochberg within each submatrix.",
            class_="note",
        ),
    ]
    for number, terms in enumerate(enrichment.significant, start=1):
        if not terms:
            continue
        rows = (
            [
                term.name,
                term.description,
                Numeral(f"{term.overlap:,} of {term.set_size:,}"),
                *map(Numeral, (f"{term.expected:.1f}", f"{term.p_value:.1e}", f"{term.q_value:.1e}")),
            ]
            for term in terms[:_MOST_TERMS]
        )
        best = f", the best {_MOST_TERMS} shown" if len(terms) > _MOST_TERMS else ""
        parts.append(tag("h3", f"Submatrix {number}: {counted(len(terms), 'enriched set')}{best}"))
        header = ["Set", "Description", "Genes", "Expected", "p", "q"]
        parts.append(tag("div", table(header, rows), class_="terms"))
    return join(parts)


def _settings(result: Result) -> Html:
    options = [
        [flag_name(name), str(value)] for name, value in result.options.items() if value not in (None, "")
    ]
    stats = [[name, value] for name, value in result.stats.items() if isinstance(value, str | int | float)]
    return join(
        [
            tag("details", tag("summary", "Statistics"), table(["Name", "Value"], stats)) if stats else "",
            tag("h2", "Input and options"),
            *(tag("p", note) for note in result.notes),
            table(
                ["Option", "Value"],
                (option for option in options if option[1] != "False" or option[0] == "--header"),
            ),
            tag(
                "p",
                ", ".join(f"{name} {version}" for name, version in result.versions.items()),
                class_="note",
            ),
        ]
    )
