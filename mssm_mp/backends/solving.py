"""Runs in the solver's process: builds, scales and solves a model, and reports in the original units."""

import math
from collections.abc import Callable
from dataclasses import replace
from pkgutil import resolve_name
from time import monotonic

import numpy as np

from mssm_mp.backends.job import Job, Progress, Settings, Termination
from mssm_mp.backends.program import Program
from mssm_mp.backends.scaling import Scaled, scale
from mssm_mp.backends.table import Backend
from mssm_mp.core.arrays import Floats
from mssm_mp.models.spec import ModelSpec

Send = Callable[[Progress], None]

_REPORT_SECONDS = 0.02
# Solvers write "no bound yet" as a huge number.
_NO_BOUND = 1e19
_INTEGRALITY_TOLERANCE = 1e-3


def solve(
    source: Program | ModelSpec, backend: Backend, settings: Settings, start: Floats | None, send: Send
) -> None:
    solver = backend.load(backend.mip)
    program = source if isinstance(source, Program) else _build(source, send)
    send(Progress(stats={"backend": backend.name, "nodes": 0, **program.size()}))
    scaled = scale(program, keep_objective=bool(settings.raw))
    sender = _ProgressSender(scaled, send)
    termination = solver(
        Job(scaled.program, settings, None if start is None else start / scaled.units), sender.report
    )
    sender.end(termination)


def prepare(backend: Backend, send: Send) -> None:
    """Import what a solve needs, so that the time of the next solve does not include the imports."""
    backend.load(backend.mip)
    resolve_name("mssm_mp.backends.flatten:flatten")


def _build(spec: ModelSpec, send: Send) -> Program:
    from pyomo.common.gc_manager import PauseGC

    from mssm_mp.backends.flatten import flatten

    started = monotonic()
    with PauseGC():
        program, _ = flatten(spec.build())
    send(Progress(stats={"build_seconds": monotonic() - started}))
    return program


class _ProgressSender:
    """Sends each new incumbent at once, and the bound and the node count at short intervals."""

    def __init__(self, scaled: Scaled, send: Send) -> None:
        self._scaled, self._send = scaled, send
        self._latest = Progress()
        self._sent = -math.inf

    def report(self, point: Floats | None, bound: float, nodes: int) -> None:
        integer = self._scaled.program.integer
        if point is not None:
            rounded = np.where(integer, np.round(point), point)
            # A user's solver option can make the solver ignore integrality. Such a point is dropped.
            point = (
                rounded * self._scaled.units
                if np.abs(rounded - point).max() <= _INTEGRALITY_TOLERANCE
                else None
            )
        bound = bound * self._scaled.objective_unit if abs(bound) < _NO_BOUND else math.inf
        first = bound < self._latest.bound == math.inf
        self._latest = Progress(None, min(bound, self._latest.bound), {"nodes": nodes})
        if point is not None or first or monotonic() > self._sent + _REPORT_SECONDS:
            self._send(replace(self._latest, point=point))
            self._sent = monotonic()

    def end(self, termination: Termination) -> None:
        self._send(replace(self._latest, termination=termination))
