"""Find the submatrices of maximal sum in a matrix, and prove how good they are."""

from typing import TYPE_CHECKING

from mssm_mp.core.lazy import exports

if TYPE_CHECKING:
    from mssm_mp.analysis.enrichment import enrich
    from mssm_mp.core.errors import InputError, MssmError, MssmWarning, SolverError
    from mssm_mp.core.matrix import Matrix
    from mssm_mp.core.result import Result, load
    from mssm_mp.core.submatrix import Submatrix
    from mssm_mp.data.reader import read
    from mssm_mp.methods.solve import solve
    from mssm_mp.methods.solve_model import Relaxation, solve_model
    from mssm_mp.methods.verify import verify
    from mssm_mp.studies.compare import compare

__version__ = "0.1.0"

__all__ = [
    "InputError",
    "Matrix",
    "MssmError",
    "MssmWarning",
    "Relaxation",
    "Result",
    "SolverError",
    "Submatrix",
    "compare",
    "enrich",
    "load",
    "read",
    "solve",
    "solve_model",
    "verify",
]

__getattr__, __dir__ = exports(
    __name__,
    {
        "InputError": "core.errors",
        "Matrix": "core.matrix",
        "MssmError": "core.errors",
        "MssmWarning": "core.errors",
        "Relaxation": "methods.solve_model",
        "Result": "core.result",
        "SolverError": "core.errors",
        "Submatrix": "core.submatrix",
        "SubmatrixBiclustering": "analysis.estimator",
        "compare": "studies.compare",
        "enrich": "analysis.enrichment",
        "load": "core.result",
        "read": "data.reader",
        "solve": "methods.solve",
        "solve_model": "methods.solve_model",
        "verify": "methods.verify",
    },
)
