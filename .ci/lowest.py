"""Makes a virtual environment in which each dependency has the lowest version that pyproject.toml declares.

Run it as `python .ci/lowest.py FOLDER`, with a Python that has the compiled engine. The new environment gets
a copy of that engine, and takes the rest of the package from this clone.
"""

import re
import shutil
import sys
import sysconfig
import venv
from pathlib import Path

from install import PROJECT, ROOT, install

# These extras hold tools for developers and Jupyter, which the package does not import.
TOOLS = {"docs", "lint", "notebooks", "test"}


def lowest_requirements():
    extras = [group for name, group in PROJECT["optional-dependencies"].items() if name not in TOOLS]
    for requirement in sorted({*PROJECT["dependencies"]}.union(*extras)):
        if not requirement.startswith(f"{PROJECT['name']}["):
            # With exact versions, lower limits that cannot hold together are an error.
            pinned, found = re.subn(">=", "==", requirement, count=1)
            if not found:
                raise SystemExit(f"{requirement} declares no lowest version in pyproject.toml.")
            yield pinned


def main(folder):
    sys.path.insert(0, str(ROOT))
    from mssm_mp.engine.loader import native

    # The environment is kept, so that a second run installs only what has changed.
    venv.create(folder, symlinks=True)
    install([*lowest_requirements(), "pytest", "pytest-xdist"], folder / "bin" / "python")
    packages = Path(sysconfig.get_path("platlib", "venv", {"platbase": folder}))
    (packages / "mssm_mp" / "engine").mkdir(parents=True, exist_ok=True)
    shutil.copy(native.__file__, packages / "mssm_mp" / "engine")
    (packages / "mssm_mp_clone.pth").write_text(f"{ROOT}\n", "utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
