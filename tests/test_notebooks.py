"""Every notebook of the course runs with its solutions, and is saved with the outputs of one clean run."""

import os
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pytest
from markdown_it import MarkdownIt
from support.command import ENVIRONMENT

from mssm_mp.course.exercises.table import CHECKS

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
MISTAKES = tomllib.loads((ROOT / "tests" / "course" / "mistakes.toml").read_text("utf-8"))
SCRIPT = runpy.run_path(str(ROOT / "notebooks" / "execute.py"))
execute, outputs, printed, OUTCOME = (SCRIPT[name] for name in ("execute", "outputs", "printed", "OUTCOME"))
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def pictures(cells):
    return sum("image/png" in output.get("data", {}) for output in outputs(cells))


def checked_in(code):
    return re.findall(r'^check\("([\d.]+)"', code, re.MULTILINE)


def exercises(notebook):
    return [number for cell in code_cells(notebook) for number in checked_in(cell.source)]


def solutions(path):
    page = (path.parent / "solutions" / path.with_suffix(".md").name).read_text("utf-8")
    blocks = [token.content for token in MarkdownIt().parse(page) if token.info == "python"]
    return {checked_in(block)[0]: block for block in blocks}


def with_mistake(solution, right, wrong):
    """Change the answer, and leave out the solution's own experiments, which need the right answer."""
    assert right in solution
    return re.sub(
        r"^(assert |print\(|for .*(\n    .*)+).*", "", solution.replace(right, wrong), flags=re.MULTILINE
    )


@every_notebook
def test_it_runs_and_its_checks_tell_right_from_wrong(path, tmp_path):
    """The answers run after the notebook in the same kernel, so that its own cells run only once."""
    notebook, attempts = read(path), []
    for number, solution in solutions(path).items():
        attempts += [(number, "wrong", with_mistake(solution, *mistake)) for mistake in MISTAKES[number]]
        attempts.append((number, "right", solution))
    own = len(notebook.cells)
    notebook.cells += [nbformat.v4.new_code_cell(code) for _, _, code in attempts]
    # The kernel and the solvers' processes find this file first, so they can use only free solvers.
    (tmp_path / "gurobipy.py").write_text("raise ImportError('The course must not need Gurobi.')")
    paths = os.pathsep.join([str(tmp_path), ENVIRONMENT["PYTHONPATH"]])
    execute(notebook, tmp_path, env=ENVIRONMENT | {"IPYTHONDIR": str(tmp_path), "PYTHONPATH": paths})

    fresh, answers = notebook.cells[:own], notebook.cells[own:]
    assert pictures(fresh) == pictures(read(path).cells) > 0
    assert OUTCOME.findall(printed(fresh)) == [(number, "not answered yet") for number in solutions(path)]
    for (number, outcome, code), cell in zip(attempts, answers, strict=True):
        assert OUTCOME.findall(printed([cell])) == [(number, outcome)], code + printed([cell])
        # A mistake must be caught for its result, and not because it does not run.
        assert "The check stopped" not in printed([cell]), code + printed([cell])


@every_notebook
def test_it_is_saved_after_one_clean_run(path):
    notebook = read(path)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert {outcome for _, outcome in OUTCOME.findall(printed(notebook.cells))} == {"not answered yet"}
    for output in outputs(notebook.cells):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        text = output.get("text") or output.data["text/plain"]
        assert not re.search(r"(?<!\S)(/\w+/|[A-Z]:\\)", text), "an output holds a path"


@every_notebook
def test_it_has_the_frame_of_the_course(path):
    notebook = read(path)
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert re.findall(r"^# (\d+)\. ", prose, re.MULTILINE) == [str(int(path.name[:2]))]
    for part in ("**Aims.**", "**What it assumes.**", "**How long it takes.**"):
        assert part in notebook.cells[0].source
    assert code_cells(notebook)[0].source == set_up_cell()
    assert f"({path.name})" in (path.parent / "README.md").read_text("utf-8")


def test_every_exercise_has_a_check_a_solution_and_a_mistake():
    assert [number for path in NOTEBOOKS for number in exercises(read(path))] == list(CHECKS)
    assert [number for path in NOTEBOOKS for number in solutions(path)] == list(CHECKS)
    assert [number for number, mistakes in MISTAKES.items() if mistakes] == list(CHECKS)


def set_up_cell():
    return code_cells(read(NOTEBOOKS[0]))[0].source


def set_up_without_the_package(folder):
    """With -I and -S, Python sees no installed package."""
    command = [sys.executable, "-I", "-S", "-c", set_up_cell()]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def test_the_set_up_cell_says_what_it_needs(tmp_path):
    done = set_up_without_the_package(tmp_path)
    assert done.returncode != 0
    assert "Upload its wheel or set SOURCE" in done.stderr


def test_the_set_up_cell_shows_why_an_installation_failed(tmp_path):
    (tmp_path / "mssm_mp-0.whl").write_text("This is no wheel.")
    done = set_up_without_the_package(tmp_path)
    assert done.returncode != 0
    assert re.search(r"RuntimeError: The installation failed.*\n.*\S", done.stderr)
