"""Runs the searches and the shuffles of `discover`, in an order that leaves something if it is stopped."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from mssm_mp.biology.calibration import Calibration, usual_shuffles
from mssm_mp.biology.candidates import Candidates
from mssm_mp.biology.preparation import differences, row_spreads, standardised
from mssm_mp.core.arrays import Floats, Indices
from mssm_mp.core.options.discovery import DiscoveryOptions
from mssm_mp.core.submatrix import Block
from mssm_mp.engine.scan import MIN_SHAPE, Candidate, Scan

# Some searches only repeat a group of samples, so there are more searches than submatrices.
_SEARCHES_PER_SUBMATRIX = 3
_FIRST_SHUFFLES = 20


class Step(NamedTuple):
    """How far `discover` has come."""

    shuffles: int
    planned_shuffles: int
    candidates: int
    """How many submatrices have been found that may still pass the test."""


class Finding(NamedTuple):
    block: Block
    differences: Floats
    score: float
    p_value: float


@dataclass(frozen=True)
class Findings:
    passed: list[Finding] = field(default_factory=list)
    untested: list[Finding] = field(default_factory=list)
    shuffled_scores: list[float] = field(default_factory=list)


def find(
    values: Floats,
    cases: Indices | None,
    options: DiscoveryOptions,
    scan: Scan,
    progress: Callable[[Step], object],
) -> Findings:
    """Find and test the submatrices of a prepared matrix, and return them with the strongest first."""
    spreads = row_spreads(values)
    varying = np.flatnonzero(spreads)
    if any(np.less((len(varying), values.shape[1]), MIN_SHAPE)):
        return Findings()
    cells = standardised(values)[varying]
    planned = options.shuffles or usual_shuffles(cells.size, options.alpha)
    calibration = Calibration(scan, cells, planned, cases)
    found: list[Finding] = []

    def may_pass(score: float) -> bool:
        return calibration.best_case_p_value(score) <= options.alpha

    def shuffle_until(count: int, score: float) -> None:
        while len(calibration.scores) < count and may_pass(score) and calibration.shuffle_once():
            progress(Step(len(calibration.scores), planned, len(found)))

    progress(Step(0, planned, 0))
    if (first := scan.best(cells, cases=cases)) is None:
        return Findings()
    # A few shuffles are enough to tell when the candidates have sunk into the noise.
    shuffle_until(min(planned, _FIRST_SHUFFLES), first.score)
    if not may_pass(first.score):
        return Findings(shuffled_scores=calibration.scores)

    candidates, turns = Candidates(scan, cells, may_pass), _SEARCHES_PER_SUBMATRIX * options.k
    for candidate in (
        candidates.from_both_searches(first, spreads[varying], turns)
        if cases is None
        else candidates.in_cases(first, cases, turns)
    ):
        found += _described(candidate, varying, values)
        progress(Step(len(calibration.scores), planned, len(found)))
        if len(found) == options.k:
            break
    shuffle_until(planned, first.score)

    # Only the first submatrix was found by exactly the search that the shuffles get. No other may have a
    # smaller p-value, so in noise the chance that any of them passes is at most alpha.
    tested = [one._replace(p_value=calibration.p_value(min(one.score, first.score))) for one in found]
    tested.sort(key=lambda one: -one.score)
    passed = [one for one in tested if one.p_value <= options.alpha]
    undecided = [one for one in tested[len(passed) :] if may_pass(min(one.score, first.score))]
    return Findings(passed, undecided, calibration.scores)


def _described(candidate: Candidate, varying: Indices, values: Floats) -> list[Finding]:
    """Return the candidate with its rows' differences, or nothing if too few rows keep their signs.

    A row can be high in what earlier submatrices leave unexplained, and yet be low in the matrix itself.
    """
    rows, columns = varying[candidate.block.rows], candidate.block.columns
    own = differences(values[rows], columns)
    agrees = own * candidate.signs > 0
    if agrees.sum() < MIN_SHAPE[0]:
        return []
    return [Finding(Block(rows[agrees], columns), own[agrees], candidate.score, 1.0)]
