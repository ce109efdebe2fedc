"""`solve` as a scikit-learn biclustering estimator."""

from numbers import Integral
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike

from mssm_mp.core.arrays import Floats
from mssm_mp.core.matrix import Table
from mssm_mp.data.memory import labelled
from mssm_mp.methods.solve import solve

try:
    from sklearn.base import BaseEstimator, BiclusterMixin
    from sklearn.utils.validation import check_array, check_is_fitted, check_random_state, validate_data
except ImportError as error:
    raise ImportError("SubmatrixBiclustering needs scikit-learn: pip install 'mssm-mp[sklearn]'") from error

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array, csr_matrix
    from sklearn.utils import Tags

_SEEDS = 2**31 - 1
_RENAMED = {"n_clusters": "k", "row_transform": "transform"}


class SubmatrixBiclustering(BiclusterMixin, BaseEstimator):
    """Finds at most `n_clusters` biclusters of maximal sum, and lists the heaviest first.

    Use it like any scikit-learn estimator: `SubmatrixBiclustering(3, percentile=75).fit(X)`.

    The parameters are those of `mssm_mp.solve`. Three have other names: `n_clusters` is `k`, `random_state`
    is `seed`, and `row_transform` is `transform`, a name that scikit-learn reserves. Put any other keyword of
    `solve` in the dictionary `options`.

    After `fit`, `rows_` and `columns_` are boolean arrays with one row for each bicluster found. `result_` is
    the whole `Result`, with its bound.
    """

    def __init__(
        self,
        n_clusters: int = 1,
        *,
        problem: str | None = None,
        method: str = "auto",
        row_transform: str = "none",
        low: bool = False,
        threshold: float | None = None,
        percentile: float | None = None,
        min_rows: int | None = None,
        max_rows: int | None = None,
        min_columns: int | None = None,
        max_columns: int | None = None,
        time_limit: float = 60.0,
        patience: float | None = None,
        threads: int | None = None,
        random_state: int | np.random.RandomState | None = 0,
        options: dict[str, Any] | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.problem = problem
        self.method = method
        self.row_transform = row_transform
        self.low = low
        self.threshold = threshold
        self.percentile = percentile
        self.min_rows = min_rows
        self.max_rows = max_rows
        self.min_columns = min_columns
        self.max_columns = max_columns
        self.time_limit = time_limit
        self.patience = patience
        self.threads = threads
        self.random_state = random_state
        self.options = options

    def fit(self, X: ArrayLike | Table, y: object = None) -> Self:
        """Find the biclusters of `X`, an array, a DataFrame or a sparse matrix. `y` is ignored.

        `X` may hold NaN for a missing cell and −∞ for a forbidden one.
        """
        data = validate_data(self, X, accept_sparse=True, dtype=np.float64, ensure_all_finite=False)
        if hasattr(X, "iloc"):
            frame = cast("pd.DataFrame", X)
            data = labelled(
                data if isinstance(data, np.ndarray) else data.toarray(), frame.index, frame.columns
            )
        keywords = {_RENAMED.get(name, name): value for name, value in self.get_params(deep=False).items()}
        state, options = keywords.pop("random_state"), keywords.pop("options")
        seed = (
            int(state) % _SEEDS if isinstance(state, Integral) else check_random_state(state).randint(_SEEDS)
        )
        keywords |= {"seed": seed, **(options or {})}
        self.result_ = solve(data, **keywords)
        # scikit-learn's scores reject an empty array. So if nothing is found, store one bicluster with no
        # cells.
        count = max(1, len(self.result_.submatrices))
        self.rows_, self.columns_ = (np.zeros((count, size), dtype=bool) for size in self.result_.shape)
        for number, submatrix in enumerate(self.result_.submatrices):
            self.rows_[number, submatrix.rows] = True
            self.columns_[number, submatrix.columns] = True
        return self

    def get_submatrix(self, i: int, data: ArrayLike | Table) -> "Floats | csr_array | csr_matrix":
        """Return the cells of bicluster `i` in `data`. Unlike in scikit-learn, cells may be missing."""
        check_is_fitted(self)
        rows, columns = self.get_indices(i)
        return check_array(data, accept_sparse="csr", ensure_all_finite=False)[rows[:, None], columns]

    def __sklearn_tags__(self) -> "Tags":
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = True
        tags.input_tags.allow_nan = True
        return tags
