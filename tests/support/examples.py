"""Runs the examples of a page of the manual in the current folder: `python examples.py PAGE`."""

import shlex
import sys
from pathlib import Path

from markdown_it import MarkdownIt


def examples(page):
    """(line number, language, code) for each Python block, and for each of our commands in a shell block."""
    for token in MarkdownIt().parse(page.read_text(encoding="utf-8")):
        if token.type == "fence" and token.info == "python":
            yield token.map[0] + 1, "python", token.content
        elif token.type == "fence" and token.info == "sh":
            lines = token.content.replace("\\\n", " ").splitlines()
            yield from ((token.map[0] + 1, "sh", line) for line in lines if line.startswith("mssm-mp "))


def run(page):
    from mssm_mp.cli.app import main

    namespace = {"__name__": "example"}
    for line, language, code in examples(page):
        if language == "python":
            # The padding makes a traceback name the page's own lines.
            exec(compile("\n" * line + code, page, "exec"), namespace)
            continue
        try:
            main(shlex.split(code, comments=True)[1:])
        except SystemExit as ending:
            if ending.code:
                sys.exit(f"{page.name}:{line}: exit status {ending.code} from {code}")


if __name__ == "__main__":
    run(Path(sys.argv[1]))
