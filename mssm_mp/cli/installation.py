"""What `mssm-mp info` prints."""

import json
import platform
from typing import Any

from mssm_mp.backends.survey import other_solvers, survey
from mssm_mp.cli.streams import stdout_to_stderr
from mssm_mp.core.options import available_cores
from mssm_mp.core.versions import versions
from mssm_mp.engine import instruction_set
from mssm_mp.models.table import MAX_NONZEROS


def describe(as_json: bool) -> str:
    with stdout_to_stderr():
        solvers, others = survey(), other_solvers()
    libraries = versions()
    engine = {"instruction_set": instruction_set(), "cores": available_cores()}
    if as_json:
        facts = {
            "versions": libraries,
            "platform": platform.platform(),
            "engine": engine,
            "backends": solvers,
            "other_backends": others,
        }
        return json.dumps(facts | {"max_model_size": MAX_NONZEROS})
    packages = {solver["package"] for solver in solvers.values()}
    lines = {
        **{name: version for name, version in libraries.items() if name not in packages},
        "platform": platform.platform(),
        "engine": "instruction set {instruction_set}, {cores} cores".format(**engine),
        **{name: _solver(solver) for name, solver in solvers.items()},
        "others": f"through Pyomo: {', '.join(others) or 'none found'}",
        "models": f"up to {MAX_NONZEROS:,} nonzeros, unless --max-model-size is raised",
    }
    return "\n".join(f"{name:<10}{text}" for name, text in lines.items())


def _solver(solver: dict[str, Any]) -> str:
    if not solver["available"]:
        return solver["error"]
    uses = ["MIP", *["MIQCP"] * solver["quadratic"], *["column generation"] * solver["column_generation"]]
    return f"{solver['package']} {solver['version']}; {', '.join(uses)}; licence: {solver['licence']}"
