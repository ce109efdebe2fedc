"""Fails the build if a finished page has a broken link, raw TeX, or a file from another host.

Sphinx checks the links of the Markdown. This also sees those in raw HTML, and in the outputs of notebooks.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup
from sphinx.application import Sphinx
from sphinx.util import logging

# A command such as \sum, a braced index such as x_{ij}, or the dollar signs around a formula.
RAW_TEX = re.compile(r"\\[A-Za-z]{2,}|[_^]\{|\$\$|\$[^\s$][^$\n]*\$")
NOT_PROSE = {"code", "pre", "script", "style"}


def broken_links(path: Path, page: BeautifulSoup, anchors: dict[Path, set[str]]) -> Iterator[str]:
    for tag in page.select("[href], [src]"):
        address = str(tag.get("href") or tag.get("src") or "")
        link = urlsplit(address)
        if link.scheme or link.netloc:
            if link.netloc and tag.name != "a":
                yield f"It loads a file from another host: {address}"
            continue
        target = (path.parent / unquote(link.path)).resolve() if link.path else path
        if not target.is_file() or (link.fragment and unquote(link.fragment) not in anchors.get(target, ())):
            yield f"Broken link: {address}"


def raw_tex(page: BeautifulSoup) -> Iterator[str]:
    for text in page.article.strings if page.article else ():
        if RAW_TEX.search(text) and not NOT_PROSE & {parent.name for parent in text.parents}:
            yield f"Raw TeX: {text.strip()}"


def faults(site: Path) -> Iterator[str]:
    paths = [path for path in sorted(site.resolve().rglob("*.html")) if "_downloads" not in path.parts]
    pages = {path: BeautifulSoup(path.read_text("utf-8"), "html.parser") for path in paths}
    anchors = {path: {str(tag["id"]) for tag in page.select("[id]")} for path, page in pages.items()}
    for path, page in pages.items():
        for fault in (*broken_links(path, page, anchors), *raw_tex(page)):
            yield f"{path.relative_to(site.resolve())}: {fault}"


def check_site(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        for fault in faults(Path(app.outdir)):
            logging.getLogger(__name__).warning(fault)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", check_site, priority=900)
    return {"parallel_read_safe": True}
