"""The manual's examples run, its links resolve, and it leaves out no flag and no public name."""

import json
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt
from support import examples
from support.command import ENVIRONMENT

import mssm_mp
from mssm_mp.cli.app import main

ROOT = Path(__file__).parents[1]
MANUAL = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
PROSE = sorted(
    {*MANUAL, *ROOT.glob("*.md"), *ROOT.glob("[a-z]*/README.md"), *ROOT.glob("models/*/README.md")}
    | {*ROOT.glob("notebooks/*.ipynb")}
)
# A new user runs these pages in the root of a clone, before having any data.
FIRST_PAGES = [ROOT / "README.md", ROOT / "docs" / "index.md", ROOT / "docs" / "install.md"]
FIRST_PAGES += sorted(ROOT.glob("docs/start-*.md"))
# The engine can be imported, but the manual does not promise that it stays as it is.
PUBLIC_PACKAGES = ["mssm_mp", *(f"mssm_mp.{name}" for name in mssm_mp._PACKAGES.split() if name != "engine")]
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


def shown_output(page):
    """The lines of the page's text blocks, which show what its examples print."""
    blocks = [token.content for token in MarkdownIt().parse(text_of(page)) if token.info == "text"]
    return [" ".join(line.split()) for block in blocks for line in block.splitlines()]


def run_examples(page, folder):
    """The first pages see the clone's examples folder. The others run as if inside it, on genes.tsv."""
    if page in FIRST_PAGES:
        shutil.copytree(ROOT / "examples", folder / "examples")
    else:
        shutil.copy(ROOT / "examples" / "genes.tsv", folder)
    command = [sys.executable, examples.__file__, page]
    settings = {"capture_output": True, "encoding": "utf-8", "errors": "replace", "timeout": 600}
    return subprocess.run(command, cwd=folder, env=ENVIRONMENT, check=False, **settings)


@pytest.mark.parametrize("page", [page for page in MANUAL if any(examples.examples(page))], ids=name_of)
def test_the_examples_run(page, tmp_path):
    done = run_examples(page, tmp_path)
    assert done.returncode == 0, done.stderr
    if page in FIRST_PAGES:
        printed = " ".join(done.stdout.split())
        assert [line for line in shown_output(page) if line not in printed] == []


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


def test_the_home_page_lists_every_page():
    listed = {link.path for link in links(ROOT / "docs" / "index.md")}
    assert {page.name for page in ROOT.glob("docs/*.md")} - listed == {"index.md"}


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


@pytest.mark.parametrize("package", PUBLIC_PACKAGES)
def test_every_public_name_is_in_the_guide(package):
    named = set(re.findall(r"`(\w+)", text_of(ROOT / "docs" / "python.md")))
    assert set(import_module(package).__all__) - named == set()


# mssm_mp.analysis only repeats the names of other packages.
@pytest.mark.parametrize("package", [name for name in PUBLIC_PACKAGES if name != "mssm_mp.analysis"])
def test_every_public_name_has_a_docstring_in_the_reference(package):
    assert f".. automodule:: {package}\n" in text_of(ROOT / "docs" / "reference" / f"{package}.rst")
    module = import_module(package)
    for name in module.__all__:
        # A dataclass with no docstring gets its signature as one.
        assert not (getattr(module, name).__doc__ or f"{name}(").startswith(f"{name}("), name
