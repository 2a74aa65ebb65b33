"""The functions' answers, against enumeration, closed forms, SciPy and networkx."""

import itertools
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from scipy.optimize import LinearConstraint

import expp

SQUARE = np.random.default_rng(0).integers(-9, 10, (8, 8)).astype(float)
BITS = np.array(list(itertools.product((0, 1), repeat=8)))
VALUES = np.einsum("vi,ij,vj->v", BITS, SQUARE, BITS)


def weighted_graph() -> Any:
    graph = nx.relabel_nodes(nx.gnp_random_graph(9, 0.6, seed=1), dict(enumerate("rstuvwxyz")))
    for number, (_, _, data) in enumerate(graph.edges(data=True)):
        data["weight"] = 1 + number % 7
    return graph


@pytest.mark.parametrize("maximize", [False, True])
def test_qap_with_spare_places_and_costs(maximize: bool) -> None:
    flows = SQUARE[:4, :4]
    distances = SQUARE[2:, 2:]
    costs = SQUARE[4:, :6]
    sums = {
        places: (flows * distances[np.ix_(places, places)]).sum() + costs[range(4), places].sum()
        for places in itertools.permutations(range(6), 4)
    }
    result = expp.quadratic_assignment(flows, distances, costs=costs, options={"maximize": maximize})
    assert result.fun == sums[tuple(result.col_ind)] == (max if maximize else min)(sums.values())


def test_a_frames_columns_are_matched_to_its_rows_by_name() -> None:
    frame = pd.DataFrame(SQUARE, index=list("abcdefgh"), columns=list("abcdefgh"))
    assert expp.qubo(frame[list("hgfedcba")]).assignment == dict(zip("abcdefgh", BITS[VALUES.argmin()], strict=True))


def test_matching_finds_a_renamed_graph() -> None:
    graph = weighted_graph()
    renamed = nx.Graph()
    renamed.add_weighted_edges_from((u.upper(), v.upper(), w) for u, v, w in reversed(list(graph.edges(data="weight"))))
    result = expp.match_graphs(graph, renamed)
    assert dict(result.pairs) == {name: name.upper() for name in graph}
    assert (result.fun, result.stop, result.edges_kept, len(result.confidence)) == (0, "proven_optimal", 1, 9)
    assert ("r", "S") in expp.match_graphs(graph, renamed, fixed={"r": "S"}).pairs
    with pytest.warns(expp.ExppWarning) as caught:
        assert ("r", "T") in expp.match_graphs(graph, renamed, similarity={("r", "T"): 1e3, ("q", "T"): 1}).pairs
    assert "skipped" in str(caught[0].message)
    assert "swamp" in str(caught[1].message)


def test_direction_is_kept_unless_it_is_dropped() -> None:
    path = nx.DiGraph([(0, 1), (1, 2)])
    fork = nx.DiGraph([(1, 0), (1, 2)])
    assert expp.match_graphs(path, fork).fun == 2
    assert expp.match_graphs(path, fork, directed=False).fun == 0
    with pytest.raises(ValueError, match="each direction"):
        expp.match_graphs(SQUARE, SQUARE, directed=False)


@pytest.mark.parametrize("points", ["distance", "kernel", "delaunay"])
def test_turned_points_are_matched(points: Any) -> None:
    cloud = np.random.default_rng(3).random((15, 2))
    result = expp.match_graphs(cloud, cloud[::-1] @ [[0.8, -0.6], [0.6, 0.8]] * 5, points=points)
    assert result.col_ind.tolist() == list(range(14, -1, -1))


def test_graph_problems_give_names_back() -> None:
    graph = weighted_graph()
    densest = expp.densest_subgraph(graph, 4)
    weight_of = [graph.subgraph(nodes).size("weight") for nodes in itertools.combinations(graph, 4)]
    assert densest.fun == graph.subgraph(densest.nodes).size("weight") == max(weight_of)
    assert [name for name, chosen in zip(graph, densest.x, strict=True) if chosen] == densest.nodes

    cut = expp.max_cut(graph, weight=None)
    sides = itertools.chain.from_iterable(itertools.combinations(graph, size) for size in range(5))
    assert cut.fun == nx.cut_size(graph, cut.nodes) == max(nx.cut_size(graph, side) for side in sides)


def test_a_qubo_in_any_form() -> None:
    named = {(f"x{row}", f"x{column}"): value for (row, column), value in np.ndenumerate(SQUARE)}
    halves = scipy.sparse.coo_matrix(SQUARE / 2)
    repeated = scipy.sparse.coo_matrix((np.tile(halves.data, 2), (np.tile(halves.row, 2), np.tile(halves.col, 2))))
    for form in (SQUARE, named, repeated, scipy.sparse.dok_matrix(SQUARE)):
        assert expp.qubo(form, offset=0.5).fun == VALUES.min() + 0.5


def test_constraints_need_no_weights() -> None:
    costs = np.arange(1, 9)
    rules = [LinearConstraint(np.ones((1, 8)), 3, 3), LinearConstraint([costs], ub=11)]
    best = VALUES[(BITS.sum(axis=1) == 3) & (BITS @ costs <= 11)].min()
    assert expp.qubo(SQUARE, constraints=rules).fun == best
    assert expp.minimize(lambda x: (x @ SQUARE @ x, (SQUARE + SQUARE.T) @ x), expp.sets.Binary(8), constraints=rules).fun == best


def test_a_model_that_cannot_be_met_says_so(tmp_path: Path) -> None:
    model = tmp_path / "model.lp"
    model.write_text("Maximize\n obj: 2 a + 3 b\nSubject To\n one: a + b <= 1\nBinary\n a b\nEnd\n")
    result = expp.solve(model)
    assert (result.fun, result.assignment, result.feasible) == (3, {"a": 0, "b": 1}, True)

    model.write_text("Maximize\n obj: 2 a + 3 b\nSubject To\n three: a + b >= 3\nBinary\n a b\nEnd\n")
    with pytest.warns(expp.ExppWarning):
        result = expp.solve(model)
    assert (result.success, result.violations) == (False, {"three": 1})
    with pytest.raises(FileNotFoundError):
        expp.solve(tmp_path / "missing.lp")


def test_a_grid_of_vectors_with_5g_labels() -> None:
    random = np.random.default_rng(4)
    bits = random.integers(2, size=(3, 5, 2, 2))
    sent = ((1 - 2 * bits) @ [1, 1j]) / np.sqrt(2)
    channels = random.normal(size=(3, 5, 4, 2)) + 1j * random.normal(size=(3, 5, 4, 2))
    received = np.einsum("...mn,...n->...m", channels, sent)
    result = expp.mimo_detect(channels, received, "qpsk", np.full((3, 5), 0.01), mapping="3gpp")
    np.testing.assert_allclose(result.symbols, sent)
    np.testing.assert_array_equal(result.bits, bits.reshape(3, 5, 4))
    np.testing.assert_array_equal(result.llr > 0, result.bits)


def test_an_llr_is_the_channels_evidence_plus_the_prior() -> None:
    result = expp.mimo_detect([[1]], [0.25], [-1, 1], 1, prior=[0.5])
    assert result.llr == pytest.approx([4 * 0.25 + 0.5], abs=1e-3)


def test_simulated_errors_follow_the_closed_form() -> None:
    rates = expp.mimo_simulate(1, 1, "bpsk", [0], trials=20_000, detectors=["ml"]).rates
    assert rates["ber_low"][0] - 0.003 < (1 - np.sqrt(0.5)) / 2 < rates["ber_high"][0] + 0.003
    assert pd.DataFrame(rates)[["detector", "bits"]].to_numpy().tolist() == [["ml", 20_000]]


TALL = SQUARE[:4, :2] + [[0.1, 0.2], [0.3, 0.5], [0.7, 0.4], [0.6, 0.9]]
WAVES = TALL @ [1, 1j]
PAIRS_OF_ROWS = [TALL[one, 0] + TALL[other, 1] for one, other in itertools.permutations(range(4), 2)]


@pytest.mark.parametrize(
    ("region", "direction", "best"),
    [
        (expp.sets.Signs(4), TALL[:, 0], abs(TALL[:, 0]).sum()),
        (expp.sets.Binary(4), TALL[:, 0], TALL[:, 0].clip(0).sum()),
        (expp.sets.Selection(4, 2), TALL[:, 0], np.sort(TALL[:, 0])[-2:].sum()),
        (expp.sets.UnitVector(4), TALL[:, 0], TALL[:, 0].max()),
        (expp.sets.Sphere(4), TALL[:, 0], np.linalg.norm(TALL[:, 0])),
        (expp.sets.Psk(4, 4), WAVES, abs(TALL).sum() / np.sqrt(2)),
        (expp.sets.UnitModulus(4), WAVES, abs(WAVES).sum()),
        (expp.sets.PartialPermutation(4, 2), TALL, max(PAIRS_OF_ROWS)),
        (expp.sets.Permutation(2, "coupled"), TALL[:2], max(TALL[0, 0] + TALL[1, 1], TALL[0, 1] + TALL[1, 0])),
        (expp.sets.Assignment(4, [3, 1]), TALL, TALL[:, 0].sum() + (TALL[:, 1] - TALL[:, 0]).max()),
        (expp.sets.SemiOrthogonal(4, 2), TALL, np.linalg.norm(TALL, "nuc")),
        (expp.sets.NonNegativeOrthogonal(3, 2), np.array([[3, 0], [4, 0], [0, 2]]), 7),
        (expp.sets.DisjointSupport(3, 2), np.array([[3, 0], [-4, 0], [0, 2]]), 7),
        (expp.sets.Product(expp.sets.Signs(1), expp.sets.Sphere(2)), np.array([-2, 3, 4]), 7),
    ],
    ids=lambda value: type(value).__name__ if isinstance(value, expp.sets.Set) else "",
)
def test_a_linear_objective_reaches_its_closed_form(region: Any, direction: Any, best: float) -> None:
    def objective(x: Any) -> tuple[float, Any]:
        return -np.vdot(direction, x).real, -direction

    result = expp.minimize(objective, region, restarts=4)
    assert result.fun == pytest.approx(-best)
    assert objective(result.x)[0] == pytest.approx(result.fun)
    assert expp.check_gradient(objective, region) < 1e-5


def test_constraints_on_a_matrix_follow_its_rows() -> None:
    top_right = LinearConstraint([[0, 1, 0, 0, 0, 0]], 1, 1)
    result = expp.minimize(lambda x: (0, np.zeros((3, 2))), expp.sets.PartialPermutation(3, 2), constraints=top_right)
    assert result.x[0, 1] == 1


def test_a_wrong_gradient_is_noticed() -> None:
    assert expp.check_gradient(lambda x: (x @ x, x), expp.sets.Signs(3)) > 0.1


@pytest.mark.parametrize(
    ("options", "mention"),
    [
        ({"restarts": 0}, "restarts"),
        ({"restarts": 2.5}, "restarts must be whole"),
        ({"restarts": "many"}, "restarts must be numeric"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"method": "faq"}, "'auto', 'paper'"),
        ({"random_state": 2**70}, "64 bits"),
    ],
)
def test_a_bad_option_is_refused_by_name(options: Any, mention: str) -> None:
    with pytest.raises(ValueError, match=mention):
        expp.qubo(SQUARE, **options)


def test_an_unknown_keyword_is_not_ignored() -> None:
    with pytest.raises(TypeError, match="timelimit"):
        expp.qubo(SQUARE, timelimit=1)


def test_a_table_with_headings_alone_is_named_by_them() -> None:
    graph = weighted_graph()
    table = nx.to_pandas_adjacency(graph).reset_index(drop=True)
    assert expp.densest_subgraph(table, 3).nodes == expp.densest_subgraph(graph, 3).nodes


def test_slips_about_a_graph_are_named() -> None:
    graph = weighted_graph()
    with pytest.raises(ValueError, match="from_pandas_edgelist"):
        expp.max_cut(nx.to_pandas_edgelist(graph))
    with pytest.raises(ValueError, match="No edge of graph has the attribute 'cost'"):
        expp.max_cut(graph, weight="cost")
    with pytest.raises(ValueError, match="not a pair: 'r'"):
        expp.match_graphs(graph, graph, fixed=("r", "s"))


def test_a_cross_table_with_shifted_names_is_refused() -> None:
    with pytest.raises(ValueError, match="must name the same nodes"):
        expp.max_cut(pd.crosstab(pd.Series(list("abc")), pd.Series(list("bcd"))))


@pytest.mark.filterwarnings("error")
def test_an_unused_numeric_attribute_gets_a_warning() -> None:
    triangle = nx.Graph([(0, 1, {"amount": 1}), (1, 2, {"amount": 5}), (0, 2, {"amount": 7})])
    with pytest.warns(expp.ExppWarning, match="weight='amount'"):
        expp.max_cut(triangle)
    assert (expp.max_cut(triangle, weight="amount").fun, expp.max_cut(triangle, weight=None).fun) == (12, 2)


def test_numbered_variables_keep_their_order() -> None:
    without_first = LinearConstraint([[1, 0, 0]], ub=0)
    assert expp.qubo({(1, 1): -1, (0, 0): -5, (2, 2): 1}, constraints=without_first).x.tolist() == [0, 1, 0]


def test_one_vector_has_no_batch_axis() -> None:
    sent = np.array([1 + 1j, -1 - 1j]) / np.sqrt(2)
    found = expp.mimo_detect(np.eye(2), sent, "qpsk", 0.01)
    assert found.symbols.shape == (2,)
    np.testing.assert_allclose(found.symbols, sent)
