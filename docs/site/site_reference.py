"""Adapts the docstrings for the reference."""

from typing import Any

from sphinx.application import Sphinx


def join_keywords(app: Sphinx, what: str, name: str, obj: Any, options: Any, lines: list[str]) -> None:
    """List the keywords among the arguments, because Sphinx adds the types only to those."""
    lines[:] = ["Args:" if line == "Keyword Args:" else line for line in lines]


def setup(app: Sphinx) -> dict[str, bool]:
    # This must come before Napoleon reads the docstring, which it does at priority 500.
    app.connect("autodoc-process-docstring", join_keywords, priority=400)
    return {"parallel_read_safe": True}
