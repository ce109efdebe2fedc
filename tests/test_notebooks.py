"""Every notebook of the course runs, and is saved with the outputs of one clean run."""

import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from support.command import ENVIRONMENT

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def pictures(notebook):
    return sum("image/png" in output.get("data", {}) for output in outputs(notebook))


@every_notebook
def test_it_runs_and_draws_its_pictures(path, tmp_path):
    saved, notebook = (nbformat.read(path, as_version=4) for _ in range(2))
    client = NotebookClient(notebook, timeout=600, startup_timeout=300)
    manager = client.create_kernel_manager()
    # A kernel that the user has registered under the same name may belong to another Python.
    manager.kernel_spec.argv[0] = sys.executable
    client.execute(cwd=tmp_path, env=ENVIRONMENT | {"IPYTHONDIR": str(tmp_path)})

    assert pictures(notebook) == pictures(saved) > 0


@every_notebook
def test_it_is_saved_after_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    for output in outputs(notebook):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        text = output.get("text") or output.data["text/plain"]
        assert not re.search(r"(?<!\S)(/\w+/|[A-Z]:\\)", text), "an output holds a path"
