"""The methods that give one formulation to a back end."""

from collections.abc import Callable

from mssm_mp.backends.search import advance
from mssm_mp.core.run import Run
from mssm_mp.models.spec import ModelSpec


def _method(formulation: str) -> Callable[[Run], None]:
    return lambda run: advance(run, ModelSpec(formulation, run.problem, run.options.tighten))


boolean = _method("boolean")
big_m = _method("big_m")
disjoint_mip = _method("disjoint_mip")
cover_mip = _method("cover_mip")
cover_miqcp = _method("cover_miqcp")
