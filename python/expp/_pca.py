"""Sparse and fair principal components."""

import numbers
from collections.abc import Hashable
from typing import Any, Literal, Self

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from expp._call import Results
from expp._estimator import Decomposition, warn_of_other_order
from expp._matrices import as_labels, as_matrix
from expp._solving import Method, RandomState, matrix, number, warn


class _PrincipalComponents(Decomposition):
    """What sparse and fair PCA share."""

    n_components: int | float | None

    def transform(self, X: Any) -> NDArray[np.float64]:
        """The scores: each row's coordinates along the components."""
        data = self._read_new_samples(X)
        directions = (self.components_ / self.scale_).T
        if scipy.sparse.issparse(data):
            return np.asarray(data @ directions - self.mean_ @ directions)
        return np.asarray((data - self.mean_) @ directions)

    def inverse_transform(self, X: Any) -> NDArray[np.float64]:
        """The rows that the scores X stand for."""
        self._require_fitted()
        return np.asarray(as_matrix(X, "X") @ self.components_ * self.scale_ + self.mean_)

    def _fit(self, X: Any, data: Any, groups: list[str] | None = None) -> Results:
        arguments = {"X": data, "groups": groups, **self._own_parameters()}
        is_share = isinstance(self.n_components, numbers.Real) and 0 < float(self.n_components) < 1
        if is_share:
            arguments["variance_share"] = arguments.pop("n_components")
        results = self._solve("pca", arguments)
        self.components_ = matrix(results, "components")
        self.n_components_ = len(self.components_)
        self.mean_: NDArray[np.float64] = results["mean"]
        self.scale_: NDArray[np.float64] = results["scale"]
        self.explained_variance_ = results["explained_variance"]
        self.explained_variance_ratio_ = self.explained_variance_ / (number(results, "total_variance") or 1)
        self.adjusted_variance_ = results["adjusted_variance"]
        self.share_of_pca_ = number(results, "share_of_pca")
        self.bound_ = number(results, "bound")
        self._keep_outcome(X, data, results)
        return results


class SparsePCA(_PrincipalComponents):
    """Orthonormal components that keep the most variance with few non-zero loadings. It follows scikit-learn's `SparsePCA`.

    Give at most one of `nonzeros`, `nonzeros_per_component` and `l1`. With none of them, this is plain PCA.

    Parameters
    ----------
    n_components
        The number of components, or None for one for each feature. A number between 0 and 1 asks for the fewest components
        with which plain PCA keeps that share of the variance.
    nonzeros, nonzeros_per_component
        The most loadings that may differ from zero, in all or in each component.
    l1
        The weight of a penalty on the absolute loadings, in units of variance.
    distinct
        Fit each component to what the earlier ones leave unexplained, so that no two repeat each other.
    standardize
        Divide each feature by its standard deviation.
    covariance
        X is already a covariance or correlation matrix. One triangle of it may be left out, as NaN.
    step
        The step constant of `method="paper"`.
    method, polish, restarts, time_limit, n_jobs, random_state
        See `expp.SolveOptions`.

    Attributes
    ----------
    components_
        The loadings: a row for each component.
    explained_variance_, explained_variance_ratio_
        The variance along each component, and its share of the total. A variance is divided by n, not by n - 1.
    adjusted_variance_
        The part of each component's variance that the earlier components' scores do not explain.
    share_of_pca_
        The variance kept, over what plain PCA keeps with as many components.
    bound_
        No answer has a better `objective_`.
    mean_, scale_
        What was subtracted from each feature, and what it was then divided by.
    """

    def __init__(
        self,
        n_components: int | float | None = None,
        *,
        nonzeros: int | None = None,
        nonzeros_per_component: int | None = None,
        l1: float | None = None,
        distinct: bool = False,
        standardize: bool = False,
        covariance: bool = False,
        step: float | None = None,
        method: Method = "auto",
        polish: bool = True,
        restarts: int | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        random_state: RandomState = None,
    ) -> None:
        self.n_components = n_components
        self.nonzeros = nonzeros
        self.nonzeros_per_component = nonzeros_per_component
        self.l1 = l1
        self.distinct = distinct
        self.standardize = standardize
        self.covariance = covariance
        self.step = step
        super().__init__(method, polish, restarts, time_limit, n_jobs, random_state)

    def fit(self, X: Any, y: object = None) -> Self:
        """Finds the components of the rows of X, which may be an array, a sparse matrix or a data frame."""
        self._fit(X, as_matrix(X, "X") if self.covariance else self._read_samples(X))
        return self


class FairPCA(_PrincipalComponents):
    """Orthonormal components, sparse if you wish, that serve the worst-served group of rows as well as they can.

    Parameters
    ----------
    fairness
        "variance" maximises the smallest variance that a group keeps. "loss" minimises the largest shortfall from what a
        group's own components would keep.
    n_components, nonzeros, nonzeros_per_component, l1, standardize, step
        See `SparsePCA`, whose attributes this estimator has too.
    method, polish, restarts, time_limit, n_jobs, random_state
        See `expp.SolveOptions`.

    Attributes
    ----------
    group_variance_, group_loss_
        For each group, by name, the variance that it keeps and its shortfall.
    """

    def __init__(
        self,
        n_components: int | float | None = None,
        *,
        fairness: Literal["variance", "loss"] = "variance",
        nonzeros: int | None = None,
        nonzeros_per_component: int | None = None,
        l1: float | None = None,
        standardize: bool = False,
        step: float | None = None,
        method: Method = "auto",
        polish: bool = True,
        restarts: int | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        random_state: RandomState = None,
    ) -> None:
        self.n_components = n_components
        self.fairness = fairness
        self.nonzeros = nonzeros
        self.nonzeros_per_component = nonzeros_per_component
        self.l1 = l1
        self.standardize = standardize
        self.step = step
        super().__init__(method, polish, restarts, time_limit, n_jobs, random_state)

    def fit(self, X: Any, y: object = None, *, groups: Any = None) -> Self:
        """Finds the components. `groups` has a label for each row, or several columns of labels, whose combinations count."""
        data = self._read_samples(X)
        warn_of_other_order(X, groups=groups)
        if groups is None:
            warn("FairPCA.fit was given no groups, so all rows form one group and the answer is not fair to any.")
            groups = ["all"] * data.shape[0]
        labels = _read_groups(groups)
        names = _name_groups(labels)
        results = self._fit(X, data, [names[label] for label in labels])
        self.group_variance_ = dict(zip(names, results["group_variance"].tolist(), strict=True))
        self.group_loss_ = dict(zip(names, results["group_loss"].tolist(), strict=True))
        return self


def _read_groups(groups: Any) -> list[Hashable]:
    """Each row's label, which is a tuple if there are several columns."""
    rows = as_labels(groups, "groups").tolist()
    return [row[0] if len(row) == 1 else tuple(row) for row in rows]


def _name_groups(labels: list[Hashable]) -> dict[Hashable, str]:
    """A text for each label, in order of first appearance. It is the label's `repr`, so that 1 and "1" stay apart."""
    return {label: repr(label) for label in dict.fromkeys(labels)}
