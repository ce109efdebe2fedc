"""What happens in the solver's process: build, scale, solve, and send the news in the model's own units."""

import math
from collections.abc import Callable
from dataclasses import replace
from pkgutil import resolve_name
from time import monotonic

import numpy as np

from mssm_mp.backends.job import Ending, Job, Progress, Settings
from mssm_mp.backends.program import Program
from mssm_mp.backends.scaling import Scaled, scale
from mssm_mp.backends.table import Backend
from mssm_mp.core.arrays import Floats
from mssm_mp.models.spec import ModelSpec

Send = Callable[[Progress], None]

_NEWS_SECONDS = 0.02
# Solvers write "no bound yet" as a huge number.
_NO_BOUND = 1e19
_WHOLE = 1e-3


def solve(
    source: Program | ModelSpec, backend: Backend, settings: Settings, start: Floats | None, send: Send
) -> None:
    solver = backend.load(backend.mip)
    program = source if isinstance(source, Program) else _build(source, send)
    send(Progress(stats={"backend": backend.name, "nodes": 0, **program.size()}))
    scaled = scale(program, keep_objective=bool(settings.raw))
    news = _News(scaled, send)
    ending = solver(
        Job(scaled.program, settings, None if start is None else start / scaled.units), news.report
    )
    news.end(ending)


def prepare(backend: Backend, send: Send) -> None:
    """Load what a solve needs, so that the next one is not charged for it."""
    backend.load(backend.mip)
    resolve_name("mssm_mp.backends.flatten:flatten")


def _build(recipe: ModelSpec, send: Send) -> Program:
    from pyomo.common.gc_manager import PauseGC

    from mssm_mp.backends.flatten import flatten

    started = monotonic()
    with PauseGC():
        program, _ = flatten(recipe.build())
    send(Progress(stats={"build_seconds": monotonic() - started}))
    return program


class _News:
    """Sends a point at once, and the bound and the nodes now and then."""

    def __init__(self, scaled: Scaled, send: Send) -> None:
        self._scaled, self._send = scaled, send
        self._latest = Progress()
        self._sent = -math.inf

    def report(self, point: Floats | None, bound: float, nodes: int) -> None:
        integer = self._scaled.program.integer
        if point is not None:
            whole = np.where(integer, np.round(point), point)
            # A raw option can make a solver ignore integrality.
            point = whole * self._scaled.units if np.abs(whole - point).max() <= _WHOLE else None
        bound = bound * self._scaled.objective_unit if abs(bound) < _NO_BOUND else math.inf
        first = bound < self._latest.bound == math.inf
        self._latest = Progress(None, min(bound, self._latest.bound), {"nodes": nodes})
        if point is not None or first or monotonic() > self._sent + _NEWS_SECONDS:
            self._send(replace(self._latest, point=point))
            self._sent = monotonic()

    def end(self, ending: Ending) -> None:
        self._send(replace(self._latest, ending=ending))
