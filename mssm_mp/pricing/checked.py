"""Calls an oracle and checks its answer. Only its bound is trusted, unless a quick search refutes it."""

import math
from dataclasses import dataclass, replace
from numbers import Real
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
    """The distinct candidates that are within the limits and above the cutoff, the heaviest first."""
    best: float
    """The weight of the heaviest submatrix that is known."""
    bound: float
    """It is infinite where the oracle gave none."""


def ask(oracle: Part, request: PricingRequest) -> CheckedAnswer:
    # A user's oracle gets weights of its own, which it may overwrite.
    answer = oracle(request if oracle.built_in else replace(request, weights=request.weights.copy()))
    if not isinstance(answer, PricingAnswer):
        raise oracle.fault(f"returned {type(answer).__name__}, not a PricingAnswer")
    with oracle.blamed("returned a candidate that is no (rows, columns) pair of positions in the matrix"):
        pairs = [(rows, columns) for rows, columns in answer.candidates]
        blocks = [Block(*map(_positions, pair, request.weights.shape)) for pair in pairs]
    allowed = {block.key: block for block in blocks if request.limits.allow(*map(len, block))}
    weighed = sorted(((b.weight(request.weights), b) for b in allowed.values()), key=lambda pair: -pair[0])
    best = max([0.0, *(weight for weight, _ in weighed[:1])])

    bound = math.inf if answer.bound is None else answer.bound
    if isinstance(bound, bool) or not isinstance(bound, Real) or math.isnan(bound):
        raise oracle.fault(f"returned the bound {bound!r}, which is neither a number nor None")
    bound = max(float(bound), 0.0)
    if not oracle.built_in and bound < math.inf:
        # A false bound would make a false proof. A full check is as hard as pricing, so only try to beat it.
        rivals = local_search(replace(request, cutoff=best, max_columns=1)).candidates
        best = max([best, *(Block.of(*rival).weight(request.weights) for rival in rivals)])
    if bound < best - _TOLERANCE * max(best, float(request.weights.max()), request.cutoff):
        raise oracle.fault(f"returned the bound {answer.bound:.10g}, but a submatrix weighs {best:.10g}")
    return CheckedAnswer(
        [block for weight, block in weighed if weight > request.cutoff], best, max(bound, best)
    )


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
