"""Solves with another installed version of mssm-mp, so that one run can set the two side by side.

RELEASE_PYTHON names the Python of an environment that has that version.
"""

import json
import os
import subprocess
import tempfile
from contextlib import contextmanager
from types import SimpleNamespace

_SERVE = """
import json, sys, mssm_mp
for line in sys.stdin:
    name, options = json.loads(line)
    result = mssm_mp.solve(mssm_mp.data.load(name), **options)
    fields = ("status", "objective", "bound", "gap", "seconds")
    print(json.dumps({field: getattr(result, field) for field in fields}), flush=True)
"""


@contextmanager
def release():
    """Yield a function like `common.solved`. Its one process stays alive, so that it starts only once."""
    if "RELEASE_PYTHON" not in os.environ:
        raise SystemExit("Set RELEASE_PYTHON to the Python of an environment that has mssm-mp 0.1.0.")
    command, pipes = [os.environ["RELEASE_PYTHON"], "-c", _SERVE], subprocess.PIPE
    # In the folder of a clone, Python would import the clone's package.
    with subprocess.Popen(command, stdin=pipes, stdout=pipes, text=True, cwd=tempfile.gettempdir()) as other:

        def solved(entry, **options):
            print(json.dumps([entry.name, entry.weighting | options]), file=other.stdin, flush=True)
            return SimpleNamespace(**json.loads(other.stdout.readline()))

        yield solved
