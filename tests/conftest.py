import signal

import numpy as np
import pytest

from mssm_mp import InputError, engine

# A shell starts a background job with Ctrl-C ignored, and the programs that the tests start inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def rng():
    return np.random.default_rng(2021)


@pytest.fixture(params=["scalar", "avx2", "avx512", "neon"])
def instruction_set(request, monkeypatch):
    monkeypatch.setenv("MSSM_MP_SIMD", request.param)
    try:
        assert engine.instruction_set() == request.param
    except InputError:
        pytest.skip(f"this processor has no {request.param}")
