"""Graph matching and quadratic assignment."""

from collections.abc import Mapping
from typing import Any, Literal, Unpack

import numpy as np
import scipy.sparse
from scipy.optimize import OptimizeResult

from expp._graphs import Graph, Names, as_graph, matrix_of_entries, number_pairs, row_names
from expp._matrices import Matrix, as_matrix, has_index
from expp._solving import SolveOptions, describe, number, solve_natively, warn


def quadratic_assignment(
    A: Any,
    B: Any,
    *,
    maximize: bool = False,
    costs: Any = None,
    options: Mapping[str, Any] | None = None,
    **common: Unpack[SolveOptions],
) -> OptimizeResult:
    """Finds the places p that minimise the sum of A[i, j] * B[p[i], p[j]]. It follows SciPy's `quadratic_assignment`.

    Parameters
    ----------
    A, B
        The flows between facilities and the distances between places, as square matrices. B may be the larger.
    costs
        A row for each facility and a column for each place. The sum of costs[i, p[i]] is added to the objective.
    options
        SciPy's "maximize" and "rng", so that a call of SciPy's function works as it stands.

    Returns
    -------
    A result with `fun`; `col_ind`, which is p; and `pairs`, the names of each facility and its place.
    """
    for key, value in (options or {}).items():
        if key == "maximize":
            maximize = value
        elif key == "rng":
            common["random_state"] = value
        else:
            raise ValueError(f"Of SciPy's options, only 'maximize' and 'rng' apply here, and not {key!r}.")
    flows = as_graph(A, "A")
    distances = as_graph(B, "B")
    linear = _read_scores(costs, "costs", flows.names, distances.names)
    results = solve_natively(
        "qap", {"A": flows.adjacency, "B": distances.adjacency, "maximize": maximize, "costs": linear}, common
    )
    pairs = list(zip(flows.names.items, distances.names.pick(results["columns"]), strict=True))
    return describe(results, col_ind=results["columns"], pairs=pairs)


def match_graphs(
    A: Any,
    B: Any,
    *,
    directed: bool | None = None,
    points: Literal["distance", "kernel", "delaunay"] | None = None,
    subgraph: bool = False,
    outliers: bool = False,
    fixed: Any = None,
    start: Any = None,
    similarity: Any = None,
    similarity_weight: float | Literal["auto"] = 1,
    weight: str | None = "weight",
    **options: Unpack[SolveOptions],
) -> OptimizeResult:
    """Finds the matching p of two graphs that minimises the sum of (A[i, j] - B[p[i], p[j]]) ** 2.

    Large sparse graphs are matched in memory that is linear in their edges.

    Parameters
    ----------
    A, B
        networkx graphs, or adjacency matrices: arrays, sparse matrices or data frames. Their sizes may differ.
    directed
        False ignores the direction of edges. By default the graphs are matched as they are given.
    points
        A and B instead hold one point to a row, and this says how the points become graphs.
    subgraph
        With unequal sizes, sum over the smaller graph's nodes only. This is always so for points.
    outliers
        Some nodes have no true partner.
    fixed, start
        Pairs of names that must be kept, and a matching to start from.
    similarity
        Scores for pairs, as a matrix or as a mapping from pairs of names. The chosen pairs' scores, times
        `similarity_weight`, are subtracted from the objective. "auto" chooses a weight that balances them with the edges.
    weight
        The edge attribute that holds a networkx graph's weights. None makes every edge weigh 1.

    Returns
    -------
    A result with `fun`; `col_ind`, each node of A's partner in B or -1; `pairs`, by name; `confidence`, from 0 to 1 for each
    pair; `unmatched_a` and `unmatched_b`; `mismatch`, the objective without the scores; `edges_kept`; `similarity_weight`; and
    `has_ties`, which says that another matching is as good as this proven one.
    """
    first = _read_points(A, "A") if points else _read_graph(A, "A", weight, directed)
    second = _read_points(B, "B") if points else _read_graph(B, "B", weight, directed)
    arguments = {
        "A": first.adjacency,
        "B": second.adjacency,
        "points": points,
        "subgraph": subgraph,
        "outliers": outliers,
        "fixed": number_pairs(fixed, first.names, second.names),
        "start": number_pairs(start, first.names, second.names),
        "similarity": _read_scores(similarity, "similarity", first.names, second.names),
        "similarity_weight": None if similarity_weight == "auto" else similarity_weight,
    }
    results = solve_natively("match", arguments, options)
    partners = np.full(len(first.names.items), -1)
    partners[results["rows"]] = results["columns"]
    return describe(
        results,
        col_ind=partners,
        pairs=list(zip(first.names.pick(results["rows"]), second.names.pick(results["columns"]), strict=True)),
        confidence=results["confidence"],
        unmatched_a=first.names.pick(results["unmatched_a"]),
        unmatched_b=second.names.pick(results["unmatched_b"]),
        mismatch=number(results, "mismatch"),
        edges_kept=number(results, "edges_kept"),
        similarity_weight=None if similarity is None else number(results, "similarity_weight"),
        has_ties=bool(number(results, "has_ties")),
    )


def _read_points(value: Any, name: str) -> Graph:
    coordinates = as_matrix(value, name)
    return Graph(coordinates, row_names(value, coordinates.shape[0], name))


def _read_graph(value: Any, name: str, weight: str | None, directed: bool | None) -> Graph:
    graph = as_graph(value, name, weight)
    rows, columns = graph.adjacency.shape
    if directed is None or directed or rows != columns:
        return graph
    # An edge that is listed in one direction counts in both, and one that is listed in both must agree with itself.
    forward = scipy.sparse.csr_matrix(graph.adjacency)
    backward = forward.T.multiply(forward != 0)
    if (backward - forward.multiply(forward.T != 0)).count_nonzero() > 0:
        raise ValueError(f"An edge of {name} has a different weight in each direction. Pass directed=True, or make it symmetric.")
    return Graph(as_matrix(forward + (forward.T - backward), name), graph.names)


def _read_scores(scores: Any, name: str, rows: Names, columns: Names) -> Matrix:
    """A number for each pair, or None. A mapping or a data frame is read by its names, if the graphs have names."""
    if scores is None:
        return None
    if isinstance(scores, Mapping) and not scipy.sparse.issparse(scores):
        known = [(one, other, score) for (one, other), score in scores.items() if one in rows and other in columns]
        if len(known) < len(scores):
            warn(f"{len(scores) - len(known)} entries of {name} name nodes that are not in the graphs, and were skipped.")
        return matrix_of_entries(known, rows, columns)
    if has_index(scores) and rows.are_given and columns.are_given:
        try:
            scores = scores.loc[list(rows.items), list(columns.items)]
        except KeyError as error:
            raise ValueError(f"{name} must have a row for each name of A, and a column for each name of B: {error}") from None
    return as_matrix(scores, name)
