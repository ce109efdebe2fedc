"""Runs notebooks from the top and saves them with their outputs: `python notebooks/execute.py [FILE ...]`.

With no file, it runs the whole course. It prints the outcome of each exercise, so it also helps with marking.
"""

import base64
import io
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from PIL import Image

OUTCOME = re.compile(r"^Exercise (\d+\.\d+): (right|wrong|not answered yet)\.", re.MULTILINE)


def execute(notebook, folder, **settings):
    """Run the notebook in this folder, with the Python that runs this file."""
    client = NotebookClient(
        notebook, kernel_name="python3", timeout=600, startup_timeout=300, record_timing=False
    )
    # A kernel that the user has registered under the same name may belong to another Python.
    client.create_kernel_manager().kernel_spec.argv[0] = sys.executable
    client.coalesce_streams = True
    client.execute(cwd=folder, **settings)


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", [])]


def printed(cells):
    return "".join(output.get("text", "") for output in outputs(cells))


def shrink_pictures(notebook):
    """Keep 256 colours in each picture. It looks the same, and takes about a third of the bytes."""
    for output in outputs(notebook.cells):
        if picture := output.get("data", {}).get("image/png"):
            image, smaller = Image.open(io.BytesIO(base64.b64decode(picture))), io.BytesIO()
            image.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(smaller, "png", optimize=True)
            output.data["image/png"] = base64.b64encode(smaller.getvalue()).decode()


def main(paths):
    failed = False
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        try:
            with TemporaryDirectory() as folder:
                execute(notebook, folder)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            print(f"{path}: it stopped, and was not saved.\n{error}")
            failed = True
            continue
        shrink_pictures(notebook)
        nbformat.write(notebook, path)
        print(f"{path}:", ", ".join(map(" ".join, OUTCOME.findall(printed(notebook.cells)))))
    return failed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or sorted(Path(__file__).parent.glob("*.ipynb"))))
