"""The frame of a self-contained HTML page. Every string is escaped, unless it is marked as `Html`."""

import base64
import html
from collections.abc import Iterable, Sequence
from importlib.resources import files
from numbers import Integral, Real

from matplotlib.figure import Figure

from mssm_mp.core.files import PathLike, atomic
from mssm_mp.core.text import amount, printable
from mssm_mp.reports.figures.style import render

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


class Html(str):
    """Markup that is safe as it stands."""


class Numeral(str):
    """A number that is already written out. A table aligns it as a number."""


def join(parts: Iterable[object]) -> Html:
    return Html("".join(part if isinstance(part, Html) else html.escape(printable(part)) for part in parts))


def tag(name: str, *content: object, **attributes: object) -> Html:
    """`tag("p", text, class_="note")`."""
    return Html(f"{_opening(name, **attributes)}{join(content)}</{name}>")


def table(header: Sequence[object], rows: Iterable[Iterable[object]]) -> Html:
    """Columns of numbers are aligned to the right. None is an empty cell."""
    body = [list(row) for row in rows]
    numeric = {j for row in body for j, cell in enumerate(row) if isinstance(cell, Real | Numeral)}

    def line(name: str, cells: Iterable[object]) -> Html:
        kinds = ((cell, "number" if j in numeric else "text") for j, cell in enumerate(cells))
        return tag("tr", *(tag(name, _written(cell), class_=kind) for cell, kind in kinds))

    whole = tag("table", tag("thead", line("th", header)), tag("tbody", *(line("td", row) for row in body)))
    return tag("div", whole, class_="scroll")


def figure(drawing: Figure, caption: str) -> Html:
    source = "data:image/svg+xml;base64," + base64.b64encode(render(drawing, dpi=200)).decode()
    return tag(
        "figure",
        _opening("img", src=source, alt=caption, style="max-width: 100%"),
        tag("figcaption", caption),
    )


def page(title: str, *content: object) -> Html:
    """The title is also the first heading. The page has no script, and asks the network for nothing."""
    head = tag(
        "head",
        _opening("meta", charset="utf-8"),
        _opening("meta", name="viewport", content="width=device-width, initial-scale=1"),
        _opening("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        _opening("link", rel="icon", href="data:,"),
        tag("title", title),
        tag("style", Html(files("mssm_mp.reports.pages").joinpath("page.css").read_text(encoding="utf-8"))),
    )
    body = tag("body", tag("main", tag("h1", title), *content))
    return Html(f"<!DOCTYPE html>\n{tag('html', head, body, lang='en')}\n")


def write_page(path: PathLike, content: Html) -> None:
    with atomic(path) as temporary:
        temporary.write_text(content, encoding="utf-8")


def _opening(element: str, /, **attributes: object) -> Html:
    pairs = (
        f' {key.rstrip("_").replace("_", "-")}="{join([str(value)])}"' for key, value in attributes.items()
    )
    return Html(f"<{element}{''.join(pairs)}>")


def _written(cell: object) -> object:
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return f"{cell:,}" if isinstance(cell, Integral) else amount(float(cell))
    return "" if cell is None else cell
