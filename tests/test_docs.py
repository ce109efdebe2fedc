"""The manual's examples run, its links resolve, and it leaves out no flag and no public name."""

import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pandas as pd
import pytest
from markdown_it import MarkdownIt
from support import examples
from support.command import ENVIRONMENT

from mssm_mp.cli.app import main

ROOT = Path(__file__).parents[1]
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PROSE = sorted(
    {*MANUAL, *ROOT.glob("*.md"), *ROOT.glob("[a-z]*/README.md"), *ROOT.glob("models/*/README.md")}
    | {*ROOT.glob("notebooks/*.ipynb")}
)
COMMANDS = sorted(path.stem for path in ROOT.glob("mssm_mp/cli/commands/[a-z]*.py"))
FLAG = r"(?<![\w-])--?[a-z][a-z0-9-]*"


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def text_of(page):
    text = page.read_text(encoding="utf-8")
    if page.suffix != ".ipynb":
        return text
    cells = json.loads(text)["cells"]
    return "\n\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")


def links(page):
    inline = [child for token in MarkdownIt().parse(text_of(page)) for child in token.children or []]
    return [urlsplit(token.attrs[key]) for token in inline for key in ("href", "src") if key in token.attrs]


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def run_examples(page, folder):
    """The folder holds only genes.tsv: positive values, with three groups of high ones."""
    values = np.random.default_rng(0).normal(6, 0.3, (60, 12))
    for group in range(3):
        values[20 * group : 20 * group + 18, 4 * group : 4 * group + 4] += 3 - 0.5 * group
    genes, samples = [f"gene{i + 1}" for i in range(60)], [f"sample{j + 1}" for j in range(12)]
    table = pd.DataFrame(2**values, pd.Index(genes, name="gene"), samples)
    table.round(1).to_csv(folder / "genes.tsv", sep="\t")
    command = [sys.executable, examples.__file__, page]
    settings = {"capture_output": True, "encoding": "utf-8", "errors": "replace", "timeout": 600}
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=False, **settings)


@pytest.mark.parametrize("page", [page for page in MANUAL if any(examples.examples(page))], ids=name_of)
def test_the_examples_run(page, tmp_path):
    done = run_examples(page, tmp_path)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("block", ["python\n1 / 0", "sh\nmssm-mp solve genes.tsv --no-such-flag"])
def test_a_broken_example_is_noticed(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"# A page\n\n```{block}\n```\n")
    done = run_examples(page, tmp_path)
    assert done.returncode != 0
    assert "page.md" in done.stderr


@pytest.mark.parametrize("page", PROSE, ids=name_of)
def test_relative_links_resolve(page):
    for link in links(page):
        if not link.scheme:
            target = page.parent / unquote(link.path) if link.path else page
            assert target.exists(), link.geturl()
            assert not link.fragment or unquote(link.fragment) in anchors(target), link.geturl()


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_in_the_reference(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    flags = set(re.findall(FLAG, capsys.readouterr().out))
    assert "--help" in flags

    sections = re.split(r"^## ", text_of(ROOT / "docs" / "command-line.md"), flags=re.MULTILINE)
    titled = {section.partition("\n")[0]: section for section in sections}
    shared = titled["Reading and weighing"] + titled["Every command"]
    borrowed = titled["solve"] if command in ("compare", "export") else ""
    assert flags - set(re.findall(FLAG, titled[command] + shared + borrowed)) == set()


@pytest.mark.parametrize("package", ["", ".models", ".pricing", ".colgen", ".data", ".analysis", ".studies"])
def test_every_public_name_is_in_the_reference(package):
    named = set(re.findall(r"`(\w+)", text_of(ROOT / "docs" / "python.md")))
    assert set(import_module(f"mssm_mp{package}").__all__) - named == set()
