"""The estimators' answers, against enumeration, closed forms and scikit-learn."""

import itertools
import pickle
from typing import Any

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA
from sklearn.feature_extraction.text import TfidfTransformer

import expp

POINTS = np.random.default_rng(0).normal(size=(8, 2))
TABLE = np.random.default_rng(1).normal(size=(60, 5)) * [5, 4, 3, 2, 1] + 10


def sum_of_squares(labels: Any, weights: Any = None) -> float:
    weights = np.ones(len(POINTS)) if weights is None else weights
    total = 0.0
    for inside in (labels == cluster for cluster in set(labels)):
        centre = np.average(POINTS[inside], axis=0, weights=weights[inside])
        total += weights[inside] @ ((POINTS[inside] - centre) ** 2).sum(axis=1)
    return total


def splits() -> list[Any]:
    return [np.array(labels) for labels in itertools.product((0, 1), repeat=len(POINTS)) if 0 < sum(labels) < len(POINTS)]


def test_limits_combine_and_reach_the_optimum() -> None:
    load = np.arange(1.0, 9)
    weights = np.array([1, 2, 1, 3, 1, 1, 2, 1.0])
    frame = pd.DataFrame(POINTS, index=list("abcdefgh"))
    model = expp.SizedKMeans(2, size_min=3, load_max=20)
    model.fit(frame, sample_weight=weights, load=load, together=[("a", "h")], apart=[("b", "c")])
    allowed = [
        labels
        for labels in splits()
        if min(np.bincount(labels)) >= 3 and max(np.bincount(labels, load)) <= 20
        if labels[0] == labels[7] and labels[1] != labels[2]
    ]
    assert model.inertia_ == pytest.approx(min(sum_of_squares(labels, weights) for labels in allowed))
    assert model.cluster_loads_.tolist() == np.bincount(model.labels_, load).tolist()


def test_a_table_of_distances_clusters_as_its_points_do() -> None:
    best = min(sum_of_squares(labels) for labels in splits() if labels.sum() == 3)
    assert expp.SizedKMeans(sizes=[5, (3, 3)]).fit(POINTS).inertia_ == pytest.approx(best)
    assert expp.SizedKMeans(sizes=[5, 3], metric="precomputed").fit(cdist(POINTS, POINTS)).inertia_ == pytest.approx(best)


def test_the_count_follows_from_a_limit() -> None:
    assert len(expp.SizedKMeans(None, size_max=25).fit(TABLE).cluster_sizes_) == 3


def test_places_meet_across_the_date_line() -> None:
    labels = expp.SizedKMeans(2, metric="geo").fit_predict([[0, 179.9], [0, -179.9], [0, 170], [0, 171]])
    assert labels[0] == labels[1] != labels[2] == labels[3]


def test_alike_groups_share_out_a_category() -> None:
    kinds = np.repeat(["x", "y"], [48, 12])
    labels = expp.SizedKMeans(3, alike=True).fit_predict(TABLE, categories=kinds)
    assert np.bincount(labels[kinds == "y"]).tolist() == [4, 4, 4]


def test_predict_keeps_the_limits_only_when_asked() -> None:
    model = expp.SizedKMeans(3).fit(TABLE)
    assert model.predict(TABLE).tolist() == cdist(TABLE, model.cluster_centers_).argmin(axis=1).tolist()
    assert np.bincount(model.predict(TABLE[:9] * 0, keep_limits=True)).tolist() == [3, 3, 3]


def test_impossible_limits_are_refused_with_the_arithmetic() -> None:
    with pytest.raises(ValueError, match="60"):
        expp.SizedKMeans(3, size_min=25).fit(TABLE)


def test_any_layout_gives_the_same_answer_and_is_left_unchanged() -> None:
    frozen = TABLE.copy()
    frozen.flags.writeable = False
    forms = [np.asfortranarray(TABLE), TABLE.repeat(2, axis=1)[:, ::2], TABLE.astype(">f8"), TABLE.tolist(), frozen]
    forms += [pd.DataFrame(TABLE), scipy.sparse.coo_array(TABLE), scipy.sparse.csc_matrix(TABLE)]
    expected = expp.SparsePCA(2, nonzeros=4).fit(TABLE).components_
    for form in forms:
        np.testing.assert_allclose(expp.SparsePCA(2, nonzeros=4).fit(form).components_, expected, atol=1e-6)


def test_columns_are_found_by_name() -> None:
    frame = pd.DataFrame(TABLE, columns=list("vwxyz"))
    model = pickle.loads(pickle.dumps(expp.SparsePCA(2, nonzeros=4).fit(frame)))
    np.testing.assert_array_equal(model.transform(frame[list("zyxwv")]), model.transform(frame))
    with pytest.raises(ValueError, match="'w'"):
        model.transform(frame.drop(columns="w"))
    with pytest.raises(ValueError, match="'town'"):
        model.fit(frame.assign(town="north"))


def test_pca_without_sparsity_is_pca() -> None:
    ours = expp.SparsePCA(0.8).fit(TABLE)
    theirs = PCA(0.8, svd_solver="full").fit(TABLE)
    np.testing.assert_allclose(ours.explained_variance_ratio_, theirs.explained_variance_ratio_)
    np.testing.assert_allclose(abs(ours.transform(TABLE)), abs(theirs.transform(TABLE)), atol=1e-6)
    np.testing.assert_allclose(ours.inverse_transform(ours.transform(TABLE)), theirs.inverse_transform(theirs.transform(TABLE)))


def test_half_a_covariance_gives_the_best_pair_of_features() -> None:
    covariance = np.cov(TABLE.T)
    best = max(np.linalg.eigvalsh(covariance[np.ix_(pair, pair)])[-1] for pair in itertools.combinations(range(5), 2))
    half = np.where(np.tri(5), covariance, np.nan)
    assert expp.SparsePCA(1, nonzeros=2, covariance=True).fit(half).objective_ == pytest.approx(best)


def test_fair_pca_reports_each_combination_of_groups() -> None:
    groups = pd.DataFrame({"side": ["north", "south"] * 30, "age": np.repeat([1, 2], 30)})
    model = expp.FairPCA(2).fit(TABLE, groups=groups)
    scores = model.transform(TABLE)
    expected = {name: (scores[rows] ** 2).sum(axis=1).mean() for name, rows in groups.groupby(["side", "age"]).indices.items()}
    assert model.group_variance_ == pytest.approx(expected)
    assert model.objective_ == pytest.approx(min(expected.values()))
    with pytest.raises(ValueError, match="Row 1 of groups"):
        model.fit(TABLE, groups=["a", np.nan] * 30)


def test_topics_are_fitted_to_scikit_learns_tfidf() -> None:
    counts = np.kron(np.eye(3), np.ones((5, 2))) * np.random.default_rng(2).integers(1, 9, (15, 6))
    frame = pd.DataFrame(counts, columns=["sail", "mast", "oven", "dough", "star", "moon"])
    model = expp.OrthogonalNMF(3, tfidf=True)
    weights = model.fit_transform(frame)
    weighted = TfidfTransformer().fit_transform(counts).toarray()
    assert model.reconstruction_err_ == pytest.approx(np.linalg.norm(weighted - model.inverse_transform(weights)))
    np.testing.assert_allclose(weights.T @ weights, np.eye(3), atol=1e-12)
    np.testing.assert_allclose(model.transform(frame), weights, atol=1e-6)
    assert [set(words) for words in model.top_features()] == [{"sail", "mast"}, {"oven", "dough"}, {"star", "moon"}]


def test_a_warning_points_at_the_callers_line() -> None:
    with pytest.warns(expp.ExppWarning, match="all zero") as caught:
        expp.OrthogonalNMF(1).fit([[1, 2], [0, 0]])
    assert caught[0].filename == __file__


def test_slips_about_clusters_are_named() -> None:
    with pytest.raises(ValueError, match="sizes lists 2 clusters, but n_clusters is 3"):
        expp.SizedKMeans(3, sizes=[3, 5]).fit(POINTS)
    with pytest.raises(ValueError, match=r"not a pair: \(0, 1, 2\)"):
        expp.SizedKMeans(2).fit(POINTS, together=[(0, 1, 2)])


@pytest.mark.filterwarnings("error")
def test_row_data_in_another_order_gets_a_warning() -> None:
    frame = pd.DataFrame(POINTS)
    weights = pd.Series(np.arange(1.0, 9))
    shuffled = frame.iloc[::-1]
    with pytest.warns(expp.ExppWarning, match="index of sample_weight"):
        expp.SizedKMeans(2).fit(shuffled, sample_weight=weights)
    with pytest.warns(expp.ExppWarning, match="index of groups"):
        expp.FairPCA(1).fit(shuffled, groups=weights > 4)
    aligned = expp.SizedKMeans(2).fit(shuffled, sample_weight=weights.loc[shuffled.index])
    halves = [labels for labels in splits() if labels.sum() == 4]
    assert aligned.inertia_ == pytest.approx(min(sum_of_squares(labels, weights.to_numpy()) for labels in halves))


def test_numbered_headings_are_found_by_name_too() -> None:
    frame = pd.DataFrame(TABLE, columns=range(2020, 2025))
    fitted = expp.SparsePCA(2).fit(frame)
    np.testing.assert_array_equal(fitted.transform(frame.iloc[:, ::-1]), fitted.transform(frame))
