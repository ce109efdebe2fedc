"""Calls an oracle and checks its answer. Only its bound is trusted, unless a quick search refutes it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from time import perf_counter
from typing import Any

import numpy as np

from mssm_mp.core.arrays import Indices
from mssm_mp.core.contracts.oracle import PricingAnswer, PricingRequest
from mssm_mp.core.parts import Part
from mssm_mp.core.submatrix import Block
from mssm_mp.pricing.oracles import local_search

# A solver's bound may miss by this share of the heaviest cell.
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class CheckedAnswer:
    blocks: list[Block]
    """The distinct candidates that the request allows and that are above the cutoff, the heaviest first."""
    best: float
    """The weight of the heaviest candidate that the request allows, or 0."""
    bound: float
    """What the oracle claims. It is infinite where the oracle gave none."""
    seconds: float
    """The time that the oracle itself took."""


def ask(oracle: Part, request: PricingRequest) -> CheckedAnswer:
    """Call the oracle, and weigh its candidates. Whoever relies on the bound must call `check_bound`."""
    # A user's oracle gets weights of its own, which it may overwrite.
    own = request if oracle.built_in else replace(request, weights=request.weights.copy())
    started = perf_counter()
    answer = oracle(own)
    seconds = perf_counter() - started
    if not isinstance(answer, PricingAnswer):
        raise oracle.fault(f"returned {type(answer).__name__}, not a PricingAnswer")
    with oracle.blamed("returned a candidate that is no (rows, columns) pair of positions in the matrix"):
        pairs = [(rows, columns) for rows, columns in answer.candidates]
        blocks = [Block(*map(_positions, pair, request.weights.shape)) for pair in pairs]
    bound = math.inf if answer.bound is None else answer.bound
    if isinstance(bound, bool) or not isinstance(bound, Real) or math.isnan(bound):
        raise oracle.fault(f"returned the bound {bound!r}, which is neither a number nor None")
    return CheckedAnswer(*_weighed(request, blocks), max(float(bound), 0.0), seconds)


def merged(request: PricingRequest, answers: Sequence[CheckedAnswer]) -> CheckedAnswer:
    """Return all the columns of these answers, and the lowest of their bounds."""
    if len(answers) == 1:
        return answers[0]
    return CheckedAnswer(
        _weighed(request, (block for answer in answers for block in answer.blocks))[0],
        max((answer.best for answer in answers), default=0.0),
        min((answer.bound for answer in answers), default=math.inf),
        sum(answer.seconds for answer in answers),
    )


def check_bound(oracle: Part, request: PricingRequest, bound: float, best: float) -> None:
    """Raise an error if the bound is under `best`, the weight of a known submatrix, or under a new find."""
    if not oracle.built_in and bound < math.inf:
        # A false bound would make a false proof. A full check is as hard as pricing, so only try to beat it.
        trial = replace(request, cutoff=best, max_columns=1 + len(request.excluded))
        best = max(best, _weighed(request, (Block.of(*pair) for pair in local_search(trial).candidates))[1])
    if is_false(request, bound, best):
        raise oracle.fault(f"returned the bound {bound:.10g}, but a submatrix weighs {best:.10g}")


def is_false(request: PricingRequest, bound: float, best: float) -> bool:
    """Tell whether a submatrix of weight `best` refutes the bound, by more than a solver's tolerance."""
    return bound < best and bound < best - _TOLERANCE * max(
        best, float(request.weights.max()), request.cutoff
    )


def _weighed(request: PricingRequest, blocks: Iterable[Block]) -> tuple[list[Block], float]:
    """Return the `blocks` and the `best` of a checked answer."""
    allowed = {block.key: block for block in blocks if request.allows(*block)}
    weighed = sorted(((request.weigh(*b), b) for b in allowed.values()), key=lambda pair: -pair[0])
    best = max([0.0, *(weight for weight, _ in weighed[:1])])
    return [block for weight, block in weighed if weight > request.cutoff], best


def _positions(given: Any, size: int) -> Indices:
    positions = np.asarray(given if isinstance(given, np.ndarray) else list(given))
    if positions.size == 0:
        return np.zeros(0, dtype=np.int64)
    if positions.ndim != 1 or positions.dtype.kind not in "iu":
        raise TypeError(
            f"positions are a flat list of whole numbers, not {positions.ndim}-d {positions.dtype}"
        )
    if positions.min() < 0 or positions.max() >= size:
        raise IndexError(f"they run from {positions.min()} to {positions.max()}, on a side of length {size}")
    return np.unique(positions.astype(np.int64))
