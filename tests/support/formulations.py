"""The formulations and the back ends, as parameters of tests."""

import numpy as np
import pytest

from mssm_mp.backends.table import BACKENDS
from mssm_mp.models.table import FORMULATIONS

# No solver proves it in the time that a test takes, and it fits Gurobi's free licence.
HARD = np.random.default_rng(0).normal(-0.1, 1, (100, 40))


def needs(backend):
    return pytest.mark.skipif(not BACKENDS[backend].installed, reason=f"{backend} is not installed")


every_backend = pytest.mark.parametrize(
    "backend", [pytest.param(name, marks=needs(name)) for name in BACKENDS]
)
both_forms = pytest.mark.parametrize("tighten", [False, True], ids=["plain", "tightened"])
every_pairing = pytest.mark.parametrize(
    ("formulation", "backend"),
    [
        pytest.param(formulation, backend.name, marks=needs(backend.name), id=f"{name}-{backend.name}")
        for name, formulation in FORMULATIONS.items()
        for backend in BACKENDS.values()
        if backend.quadratic or not formulation.quadratic
    ],
)
