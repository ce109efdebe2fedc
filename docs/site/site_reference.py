"""Adapts the docstrings and the signatures for the reference."""

import re
from typing import Any, NewType

import numpy.typing
from docutils import nodes
from sphinx.application import Sphinx


def join_keywords(app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """List the keywords among the arguments, because Sphinx adds the types only to those."""
    lines[:] = ["Args:" if line == "Keyword Args:" else line for line in lines]


def hide_private_fields(
    app: Sphinx, what: str, name: str, obj: Any, options: Any, signature: str | None, returns: str | None
) -> tuple[str | None, str | None]:
    # A protocol is never constructed, so its arguments mean nothing.
    if getattr(obj, "_is_protocol", False):
        return "", None
    return signature and re.sub(r", _\w+=(None|\(\))", "", signature), returns


def write_dashes(app: Sphinx, page: nodes.document) -> None:
    """Sphinx puts two hyphens after each argument, and expects smart quotes to make a dash of them."""
    for text in list(page.findall(lambda node: isinstance(node, nodes.Text) and node == " -- ")):
        text.parent.replace(text, nodes.Text(" – "))


def setup(app: Sphinx) -> dict[str, bool]:
    # The reference would otherwise spell out this alias, which takes three lines each time.
    numpy.typing.ArrayLike = NewType("ArrayLike", object)
    numpy.typing.ArrayLike.__module__ = "numpy.typing"
    # This must come before Napoleon reads the docstring, which it does at priority 500.
    app.connect("autodoc-process-docstring", join_keywords, priority=400)
    app.connect("autodoc-process-signature", hide_private_fields)
    app.connect("doctree-read", write_dashes)
    return {"parallel_read_safe": True}
