"""What the estimators share: scikit-learn's conventions for checking data, naming features and keeping results."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from expp._call import Results
from expp._matrices import Matrix, as_matrix, has_index, is_frame
from expp._scikit_learn import BaseEstimator, NotFittedError, TransformerMixin
from expp._solving import Method, RandomState, SolveOptions, number, solve_natively, stop_reason, warn


class Estimator(BaseEstimator):
    """An estimator whose `fit` is one call of the native library."""

    _needs_non_negative_data = False

    def __init__(
        self,
        method: Method,
        polish: bool,
        restarts: int | None,
        time_limit: float | None,
        n_jobs: int | None,
        random_state: RandomState,
    ) -> None:
        self.method = method
        self.polish = polish
        self.restarts = restarts
        self.time_limit = time_limit
        self.n_jobs = n_jobs
        self.random_state = random_state

    def __sklearn_tags__(self) -> Any:
        """Describes the input to scikit-learn 1.6 and later."""
        tags = super().__sklearn_tags__()  # type: ignore[misc]
        tags.input_tags.sparse = True
        tags.input_tags.positive_only = self._needs_non_negative_data
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """Describes the input to earlier versions."""
        return {"requires_positive_X": self._needs_non_negative_data}

    def _own_parameters(self) -> dict[str, object]:
        """The constructor's parameters, apart from those that every solve takes. The library knows them by the same names."""
        return {name: value for name, value in self.get_params().items() if name not in SolveOptions.__annotations__}

    def _solve(self, operation: str, arguments: Mapping[str, object]) -> Results:
        options: SolveOptions = {
            "method": self.method,
            "polish": self.polish,
            "restarts": self.restarts,
            "time_limit": self.time_limit,
            "n_jobs": self.n_jobs,
            "random_state": self.random_state,
        }
        return solve_natively(operation, arguments, options)

    def _keep_outcome(self, X: Any, data: Matrix, results: Results) -> None:
        """Records what every fit tells. This comes last, so that a fit that fails leaves no half of a model."""
        self.objective_ = number(results, "objective")
        self.stop_ = stop_reason(results)
        self.n_features_in_: int = data.shape[1]
        self._headings = list(X.columns) if is_frame(X) else None
        # scikit-learn wants this attribute only for headings that are all text.
        self.__dict__.pop("feature_names_in_", None)
        if is_frame(X) and all(isinstance(name, str) for name in X.columns):
            self.feature_names_in_ = np.array(list(X.columns), object)

    def _read_samples(self, X: Any) -> Matrix:
        """The rows as a matrix. The messages use scikit-learn's words, which its checks and its users expect."""
        data = as_matrix(X, "X")
        for count, noun in zip(data.shape, ("sample", "feature"), strict=True):
            if count == 0:
                raise ValueError(f"Found array with 0 {noun}(s) (shape={data.shape}) while a minimum of 1 is required.")
        stored = data.data if scipy.sparse.issparse(data) else data
        if not np.isfinite(stored).all():
            raise ValueError(f"X contains NaN or infinity, first in row {_first_row_with(data, ~np.isfinite(stored))}.")
        if self._needs_non_negative_data and (stored < 0).any():
            row = _first_row_with(data, stored < 0)
            raise ValueError(f"Negative values in data passed to {type(self).__name__}, first in row {row}.")
        return data

    def _read_new_samples(self, X: Any) -> Matrix:
        """Rows for a fitted model. A data frame's columns are found by name, so their order does not matter."""
        self._require_fitted()
        if is_frame(X) and self._headings is not None and list(X.columns) != self._headings:
            missing = [name for name in self._headings if name not in X.columns]
            were_unnamed = self._headings == list(range(len(self._headings)))
            if missing and not were_unnamed:
                raise ValueError(f"X lacks the columns {missing}, which were there during fit.")
            X = X if missing else X[self._headings]
        data = self._read_samples(X)
        if data.shape[1] != self.n_features_in_:
            raise ValueError(
                f"X has {data.shape[1]} features, but {type(self).__name__} is expecting {self.n_features_in_} features as input."
            )
        return data

    def _require_fitted(self) -> None:
        if not hasattr(self, "n_features_in_"):
            raise NotFittedError(f"This {type(self).__name__} is not fitted yet. Call fit first.")


class Decomposition(TransformerMixin, Estimator):
    """An estimator that turns each row into one number for each of its components."""

    components_: NDArray[np.float64]

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[Any]:
        """The names of the columns that `transform` gives."""
        self._require_fitted()
        prefix = type(self).__name__.lower()
        return np.array([f"{prefix}{index}" for index in range(len(self.components_))], object)


def warn_of_other_order(X: Any, **row_data: Any) -> None:
    """As in scikit-learn, data about the rows is taken by position. That is likely a slip if its own index says otherwise."""
    for name, values in row_data.items():
        if not (has_index(X) and has_index(values)) or X.index.equals(values.index):
            continue
        if set(X.index) == set(values.index):
            warn(f"The index of {name} lists the rows of X in another order, but {name} is read by position. Use .loc[X.index].")


def _first_row_with(data: Matrix, is_marked: NDArray[np.bool_]) -> int:
    """The row of the first marked entry, where the marks lie as the matrix's stored values do."""
    if scipy.sparse.issparse(data):
        return int(np.searchsorted(data.indptr, np.argmax(is_marked), side="right")) - 1
    return int(np.argmax(is_marked.any(axis=1)))
