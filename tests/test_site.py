"""The site's menu holds every page, and its build refuses what a reader would find broken."""

import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from sphinx_external_toc.parsing import parse_toc_yaml
from support.command import ENVIRONMENT

ROOT = Path(__file__).parents[1]
SETTINGS = ROOT / "docs" / "site"

SOUND = r"""
The sum $\sum_i x_i$ costs nothing, and `\sum` is code. See [below](#a-part), [a folder](site),
[a file](site/data.tsv) and [a solution](../notebooks/solutions/one.ipynb).

```math
\max_j M_{ij}
```

## A part
"""
# Each of these paragraphs, and what the build must say of it.
FAULTS = {
    "[link](nowhere.md)": "target not found: 'nowhere.md'",
    "[link](index.md#no-such-part)": "no-such-part",
    '<a href="lost.html">link</a>': "Broken link: lost.html",
    '<a href="index.html#lost-anchor">link</a>': "Broken link: index.html#lost-anchor",
    r"$\nosuchcommand x$": "Bad formula",
    r"The sum \sum_i x_i has no dollar signs.": r"Raw TeX: The sum \sum_i",
    "<p>In HTML, $a + b$ is not seen.</p>": "Raw TeX: In HTML",
    '<script src="https://example.invalid/a.js"></script>': "another host: https://example.invalid/a.js",
}


def build(folder, text):
    """Builds a site of one page, with the real settings."""
    solution = json.dumps({"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5})
    files = {
        "docs/index.md": f"# A page\n\n{text}\n",
        "docs/site/navigation.yml": "root: docs/index\n",
        "docs/site/data.tsv": "1\n",
        "notebooks/solutions/one.ipynb": solution,
    }
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(content, "utf-8")
    command = [sys.executable, "-m", "sphinx", "-qW", "-c", SETTINGS, folder, folder / "build" / "site"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=ENVIRONMENT, check=False)


def test_every_page_is_in_the_menu(monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    patterns = runpy.run_path(SETTINGS / "conf.py")["include_patterns"]
    pages = {page.with_suffix("") for pattern in patterns for page in ROOT.glob(pattern)}
    menu = parse_toc_yaml(SETTINGS / "navigation.yml")
    listed = {ROOT / name for name in menu}
    listed |= {page.with_suffix("") for pattern in menu.globs() for page in ROOT.glob(f"{pattern}.*")}
    assert pages == listed


def test_a_sound_page_gets_mathml_and_downloads(tmp_path):
    done = build(tmp_path, SOUND)
    assert done.returncode == 0, done.stderr
    page = (tmp_path / "build" / "site" / "docs" / "index.html").read_text("utf-8")
    assert page.count("<math") == 2
    assert {file.name for file in tmp_path.glob("build/site/_downloads/*/*")} == {"data.tsv", "one.ipynb"}


@pytest.fixture(scope="module")
def faulty_build(tmp_path_factory):
    return build(tmp_path_factory.mktemp("site"), "\n\n".join(FAULTS))


@pytest.mark.parametrize("message", FAULTS.values())
def test_a_fault_is_named(faulty_build, message):
    assert message in faulty_build.stderr


def test_a_fault_in_the_finished_html_alone_fails_the_build(tmp_path):
    assert build(tmp_path, '<a href="lost.html">link</a>').returncode != 0
