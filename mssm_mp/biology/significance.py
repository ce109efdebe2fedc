"""`solve --significance`: gives the submatrices of any solve the score and the p-value of `discover`."""

import logging
import warnings
from dataclasses import replace

import numpy as np

from mssm_mp.biology.calibration import Calibration, usual_shuffles
from mssm_mp.biology.preparation import standardised
from mssm_mp.core.budget import Budget
from mssm_mp.core.errors import MssmWarning
from mssm_mp.core.matrix import Matrix
from mssm_mp.core.options import SearchOptions
from mssm_mp.core.options.discovery import SignificanceOptions
from mssm_mp.core.result import Result
from mssm_mp.core.submatrix import Block
from mssm_mp.core.text import counted
from mssm_mp.engine.scan import MIN_SHAPE, Scan, score

_log = logging.getLogger(__name__)


def with_significance(
    result: Result, matrix: Matrix, options: SearchOptions, test: SignificanceOptions
) -> Result:
    """Return the result with a score and a p-value for each submatrix. Ctrl-C uses the shuffles done so far."""
    result = replace(result, options=result.options | test.record())
    if not result.submatrices:
        return result
    assert result._weights is not None
    budget = Budget()
    if result.stats.get("interrupted"):
        budget.interrupt()
    with budget.catching_ctrl_c():
        cells = standardised(np.where(np.isfinite(matrix.values), result._weights, np.nan))
        scan = Scan(budget, options.workers, options.seed)
        calibration = Calibration(scan, cells, test.shuffles or usual_shuffles(cells.size))
        limit = _calibrate(calibration)

    scores = [score(cells, Block.of(one.rows, one.columns)) for one in result.submatrices]
    # A solver may beat the search that the shuffles get. Its submatrix is then tested with the score of that
    # search on the same matrix, so that the comparison stays fair.
    tested = [
        replace(one, score=own, p_value=calibration.p_value(min(own, limit)))
        for one, own in zip(result.submatrices, scores, strict=True)
    ]
    done = len(calibration.scores)
    result = replace(result, submatrices=tested, stats=result.stats | {"shuffles": done})
    if done == calibration.planned:
        return result
    cause = "Interrupted after" if budget.interrupted else "The matrix is too small to test. It had"
    message = f"{cause} {counted(done, 'shuffle')}, so no p-value can be under {1 / (done + 1):.2g}."
    warnings.warn(message, MssmWarning, stacklevel=3)
    stats = result.stats | ({"interrupted": True} if budget.interrupted else {})
    return replace(result, stats=stats, warnings=[*result.warnings, message])


def _calibrate(calibration: Calibration) -> float:
    """Search the shuffles, and return the best score that the same search finds in the matrix itself."""
    if any(np.less(calibration.cells.shape, MIN_SHAPE)):
        return 0.0
    _log.info("Testing against %s.", counted(calibration.planned, "shuffled matrix", "shuffled matrices"))
    best = calibration.scan.best(calibration.cells)
    if best is None:
        return 0.0
    while len(calibration.scores) < calibration.planned and calibration.shuffle_once():
        pass
    return best.score
