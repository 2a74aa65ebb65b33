"""Clustering under limits on sizes and loads, and on which rows may share a cluster."""

from collections.abc import Sequence
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from expp._call import Results
from expp._estimator import Estimator, warn_of_other_order
from expp._graphs import number_pairs, row_names
from expp._matrices import Matrix, as_labels, as_vector
from expp._scikit_learn import ClusterMixin
from expp._solving import Method, RandomState, matrix, number

# The library's name for each metric.
_GEOMETRIES = {"euclidean": "euclidean", "geo": "globe", "precomputed": "distances"}

# This is the default of scikit-learn's `KMeans`.
_DEFAULT_CLUSTERS = 8


class SizedKMeans(ClusterMixin, Estimator):
    """k-means whose answer always meets its limits. It follows scikit-learn's `KMeans`, and `KMeansConstrained`.

    With no limit given, the clusters' sizes are as equal as possible. Limits that cannot be met raise a `ValueError`.

    Parameters
    ----------
    n_clusters
        The number of clusters. With None it is the fewest that fit `size_max` or `load_max`, or else it is left free.
    size_min, size_max
        Limits on the number of rows in every cluster.
    sizes
        A size, or a pair (least, most), for each cluster in turn. This takes the place of the three parameters above.
    load_min, load_max
        Limits on each cluster's total of the `load` that `fit` is given.
    metric
        "euclidean" takes X as features. "geo" takes its two columns as latitude and longitude, in degrees, and measures in
        kilometres. "precomputed" takes it as a square table of distances.
    alike
        Seek groups that resemble each other in every feature's mean and spread, as for classes or the arms of a trial.
    standardize
        Divide each feature by its standard deviation. `inertia_` is then in those units, and the centres are not.
    method, polish, restarts, time_limit, n_jobs, random_state
        See `expp.SolveOptions`.

    Attributes
    ----------
    labels_, distances_
        Each row's cluster, and its distance to that cluster's centre.
    cluster_centers_, cluster_sizes_, cluster_loads_, cluster_radii_
        A row or an entry for each cluster. The loads are None unless `fit` was given some.
    medoid_indices_
        Under `metric="precomputed"`, each cluster's most central row.
    inertia_
        The weighted sum of squared distances to the centres. Under `alike`, it is the sum of squares between the groups.
    """

    def __init__(
        self,
        n_clusters: int | None = _DEFAULT_CLUSTERS,
        *,
        size_min: int | None = None,
        size_max: int | None = None,
        sizes: Sequence[int | tuple[int, int]] | None = None,
        load_min: float | None = None,
        load_max: float | None = None,
        metric: Literal["euclidean", "geo", "precomputed"] = "euclidean",
        alike: bool = False,
        standardize: bool = False,
        method: Method = "auto",
        polish: bool = True,
        restarts: int | None = None,
        time_limit: float | None = None,
        n_jobs: int | None = None,
        random_state: RandomState = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.size_min = size_min
        self.size_max = size_max
        self.sizes = sizes
        self.load_min = load_min
        self.load_max = load_max
        self.metric = metric
        self.alike = alike
        self.standardize = standardize
        super().__init__(method, polish, restarts, time_limit, n_jobs, random_state)

    def fit(
        self,
        X: Any,
        y: object = None,
        sample_weight: Any = None,
        *,
        load: Any = None,
        together: Any = None,
        apart: Any = None,
        categories: Any = None,
    ) -> Self:
        """Clusters the rows of X, which may be an array, a sparse matrix or a data frame.

        Parameters
        ----------
        sample_weight
            How many times each row counts in the objective and the centres. A size still counts each row once.
        load
            What each row adds to its cluster's load. With no limit on that, the loads aim to be within 1% of their mean.
        together, apart
            Pairs of rows that must share a cluster, or must not. A row is named by a data frame's index, or else by its number.
        categories
            Under `alike`, one or more columns of labels, whose values the groups share out evenly.
        """
        data = self._read_samples(X)
        warn_of_other_order(X, sample_weight=sample_weight, load=load, categories=categories)
        arguments = {
            **self._data_arguments(data, sample_weight),
            **self._limit_arguments(X, data, load, together, apart),
            "standardize": self.standardize,
            "alike": self.alike,
        }
        if categories is not None:
            for index, column in enumerate(as_labels(categories, "categories").T):
                arguments[f"categories.{index}"] = [repr(label) for label in column]
        results = self._solve("cluster", arguments)
        self.labels_: NDArray[np.intp] = results["labels"]
        self.distances_ = results["distances"]
        self.cluster_centers_ = matrix(results, "centers")
        self.cluster_sizes_ = results["sizes"]
        self.cluster_loads_ = results.get("loads")
        self.cluster_radii_ = results["radii"]
        self.medoid_indices_ = results.get("medoids")
        self.scale_ = results.get("scale")
        self.inertia_ = number(results, "objective")
        self._keep_outcome(X, data, results)
        return self

    def fit_predict(self, X: Any, y: object = None, sample_weight: Any = None, **fit_params: Any) -> NDArray[np.intp]:
        """Fits, and returns `labels_`, which meet the limits."""
        return self.fit(X, y, sample_weight, **fit_params).labels_

    def predict(
        self, X: Any, *, keep_limits: bool = False, load: Any = None, together: Any = None, apart: Any = None
    ) -> NDArray[np.intp]:
        """Gives each row its nearest centre. With `keep_limits`, these rows meet the limits instead, as in `fit`."""
        data = self._read_new_samples(X)
        if not keep_limits and any(limit is not None for limit in (load, together, apart)):
            raise ValueError("load, together and apart apply only with keep_limits=True.")
        warn_of_other_order(X, load=load)
        limits = self._limit_arguments(X, data, load, together, apart) if keep_limits else {}
        if keep_limits and self.sizes is None:
            limits["n_clusters"] = len(self.cluster_centers_)
        return np.asarray(self._assign({**self._data_arguments(data, None), **limits})["labels"])

    def score(self, X: Any, y: object = None, sample_weight: Any = None) -> float:
        """Minus the sum of the squared distances from the rows to their nearest centres."""
        return -number(self._assign(self._data_arguments(self._read_new_samples(X), sample_weight)), "objective")

    def __sklearn_tags__(self) -> Any:
        """From version 1.6 on, scikit-learn wants this beside `_more_tags`."""
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.metric == "precomputed"
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """Before version 1.6, scikit-learn learns here which of its checks cannot hold."""
        reason = "A row counts towards its cluster's size even if it weighs nothing."
        return {"pairwise": self.metric == "precomputed", "_xfail_checks": {"check_sample_weights_invariance": reason}}

    def _assign(self, arguments: dict[str, object]) -> Results:
        if self.metric == "precomputed" or self.alike:
            raise ValueError("Clusters from precomputed distances, and groups that are alike, cannot take new rows.")
        return self._solve("cluster-assign", {**arguments, "centers": self.cluster_centers_, "scale": self.scale_})

    def _data_arguments(self, data: Matrix, sample_weight: Any) -> dict[str, object]:
        if self.metric not in _GEOMETRIES:
            raise ValueError(f"metric must be one of {list(_GEOMETRIES)}, not {self.metric!r}.")
        weights = as_vector(sample_weight, "sample_weight", data.shape[0])
        if weights is not None and not weights.any():
            raise ValueError("Every sample_weight is zero, so there is nothing to fit.")
        return {"X": data, "geometry": _GEOMETRIES[self.metric], "sample_weight": weights}

    def _limit_arguments(self, X: Any, data: Matrix, load: Any, together: Any, apart: Any) -> dict[str, object]:
        if self.sizes is not None and (self.size_min is not None or self.size_max is not None):
            raise ValueError("sizes gives every cluster's size, so leave out size_min and size_max.")
        if self.sizes is not None and self.n_clusters not in (None, _DEFAULT_CLUSTERS, len(self.sizes)):
            raise ValueError(f"sizes lists {len(self.sizes)} clusters, but n_clusters is {self.n_clusters}.")
        rows = row_names(X, data.shape[0], "X")
        names_matter = rows.are_given and any(limit is not None for limit in (load, together, apart))
        return {
            "n_clusters": self.n_clusters,
            "size_min": self.size_min,
            "size_max": self.size_max,
            "sizes": None if self.sizes is None else np.array([np.broadcast_to(size, 2) for size in self.sizes]),
            "load": as_vector(load, "load", data.shape[0]),
            "load_min": self.load_min,
            "load_max": self.load_max,
            "together": number_pairs(together, rows, rows),
            "apart": number_pairs(apart, rows, rows),
            "row_names": [str(name) for name in rows.items] if names_matter else None,
        }
