"""A job holds all that a worker needs for one run, and carries the run out."""

import json
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from mssm_mp.comparison.recovery import match
from mssm_mp.comparison.rivals import RIVALS
from mssm_mp.comparison.rivals.run import run_rival
from mssm_mp.core.errors import MssmError
from mssm_mp.core.matrix import Data, Matrix
from mssm_mp.core.options import Options, Reading
from mssm_mp.core.parts import PartName
from mssm_mp.core.versions import installed
from mssm_mp.data.generators import Generated, generate
from mssm_mp.methods.relaxation import relaxation_of
from mssm_mp.methods.solve import solve
from mssm_mp.methods.table import Method, choose
from mssm_mp.reading.reader import as_matrix
from mssm_mp.remote.parcel import Parcel
from mssm_mp.studies.definition.axes import Settings
from mssm_mp.studies.definition.plan import PlannedRun
from mssm_mp.studies.definition.solvers import is_rival

_WARM_UP_OPTIONS = ("k", "problem", "method", "backend", "threads")
_LOG_FILE = "solver.log"


@dataclass(frozen=True)
class StudyJob:
    options: Settings
    """The keywords of `solve`. A rival also has `rival` and `parameters`, or `biclusters`."""
    recipe: Settings | None
    parcel: Parcel
    grace: float
    memory_limit: float | None
    """The most memory that the run may use, in gigabytes."""
    requires: list[str]
    """Modules to import before the clock starts."""
    logs: bool

    @classmethod
    def of(cls, run: PlannedRun) -> "StudyJob":
        return cls(
            run.solver.options | {"seed": run.seed},
            run.instance.recipe,
            Parcel.of(run.solver.sources).with_files("matrix", run.matrix_files),
            run.definition.grace,
            run.definition.memory_limit,
            run.solver.requires,
            logs=run.solver.log_folder is not None,
        )

    def unpack(self, folder: Path) -> "StudyJob":
        """Write the job's files to the folder, and return a copy of the job without their contents."""
        return replace(self, parcel=self.parcel.unpack(folder))

    def collected(self, folder: Path) -> dict[str, str]:
        """Return what the run left in the folder for its outcome. A run that was killed has a log too."""
        log = folder / _LOG_FILE
        return {"log": log.read_text("utf-8", errors="replace")} if log.exists() else {}

    def preload(self) -> None:
        """Import the modules that the run needs, except the user's own code.

        Errors are ignored here, because the run meets them again and reports them.
        """
        with suppress(Exception):
            for module in ("numpy.ma", "numpy.random", *self.requires):
                import_module(module)
            if self._is_rival:
                import_module(RIVALS[PartName.parse(self.options["rival"]).name].partition(":")[0])
            else:
                self._method().load()

    def warm_up(self) -> None:
        """Solve a 2 × 2 matrix, so that the measured time excludes imports and the start of the back end."""
        if self._is_rival or "relax" in self.options:
            return
        same = {key: self.options[key] for key in _WARM_UP_OPTIONS if key in self.options}
        if PartName.parse(same.get("method", "")).home:
            # The user's formulation may not fit this matrix. One of ours starts the back end as well.
            same |= {"method": "big-m", "problem": "single", "k": 1}
        seconds = 10 if "backend" in self._method().honours else 0.02
        with suppress(MssmError):
            solve([[2.0, -3.0], [-3.0, 1.0]], time_limit=seconds, **same)

    def load(self, folder: Path) -> tuple[Matrix, Generated | None]:
        if self.recipe:
            generated = generate(**self.recipe)
            return read_matrix(generated.values, self.options), generated
        path = folder / self.parcel.paths["matrix"]
        return replace(read_matrix(path, self.options), source=path.name), None

    def perform(self, folder: Path, matrix: Matrix, generated: Generated | None) -> dict[str, Any]:
        """Run the solver, and return the result, the versions, and the recovery of any implants."""
        self.parcel.import_from(folder)
        located = self.parcel.located(self.options, folder)
        keywords = {key: value for key, value in located.items() if key not in Reading.names()}
        if keywords.pop("relax", False):
            del keywords["seed"]
            return {"result": {"relaxation": relaxation_of(matrix, **keywords)}}
        if self.logs:
            keywords["solver_log"] = folder / _LOG_FILE
        result = (run_rival if self._is_rival else solve)(matrix, **keywords)
        if result.status == "interrupted":
            raise KeyboardInterrupt
        saved = json.loads(result.to_json())
        # The record shows the paths of the study file, and not those of the copies.
        saved["options"] |= {key: value for key, value in self.options.items() if value != located[key]}
        saved["options"]["solver_log"] = None
        saved["stats"].pop("solver_log", None)
        outcome = {"result": saved, "versions": result.versions | self._rival_versions()}
        if generated is None:
            return outcome
        implants = [pair[::-1] if self.options.get("transpose") else pair for pair in generated.implants]
        likeness = match(result.submatrices, implants)
        return outcome | {"implants": {"value": generated.implanted_value, **likeness._asdict()}}

    @property
    def _is_rival(self) -> bool:
        return is_rival(self.options)

    def _rival_versions(self) -> dict[str, str]:
        """Return the versions of the packages that the solver requires, which the result does not list."""
        names = [module.partition(".")[0] for module in self.requires]
        if "sklearn" in sys.modules and self._is_rival:
            names.append("scikit-learn")
        return {name: version for name in names if (version := installed(name))}

    def _method(self) -> Method:
        return choose(Options(**{key: self.options[key] for key in _WARM_UP_OPTIONS if key in self.options}))


def read_matrix(data: Data, options: Settings) -> Matrix:
    return as_matrix(
        data, Reading(**{key: value for key, value in options.items() if key in Reading.names()})
    )
