"""Takes a graph as a matrix, a data frame or a networkx graph, and keeps its nodes' names."""

import numbers
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from expp._matrices import Matrix, as_matrix, has_index, is_frame
from expp._solving import warn


@dataclass(frozen=True)
class Names:
    """The names of a matrix's rows, in order. Rows without names of their own are named by their numbers."""

    items: Sequence[Hashable]
    owner: str

    @property
    def are_given(self) -> bool:
        return not isinstance(self.items, range)

    def pick(self, rows: Iterable[int]) -> list[Hashable]:
        return [self.items[row] for row in rows]

    def find(self, name: Hashable) -> int:
        if name not in self._numbers:
            raise ValueError(f"{self.owner} has nothing named {name!r}.")
        return self._numbers[name]

    def __contains__(self, name: Hashable) -> bool:
        return name in self._numbers

    @cached_property
    def _numbers(self) -> dict[Hashable, int]:
        rows = {name: row for row, name in enumerate(self.items)}
        if len(rows) < len(self.items):
            raise ValueError(f"Some names of {self.owner} repeat, so a name does not say which row is meant.")
        return rows


@dataclass(frozen=True)
class Graph:
    adjacency: Matrix
    names: Names


def row_names(value: Any, rows: int, owner: str) -> Names:
    return Names(list(value.index) if has_index(value) else range(rows), owner)


def as_graph(value: Any, name: str, weight: str | None = "weight") -> Graph:
    """The graph's adjacency matrix and names. `weight` is the edge attribute that holds a networkx graph's weights."""
    if hasattr(value, "is_directed") and hasattr(value, "nodes"):
        return _read_networkx(value, name, weight)
    if is_frame(value):
        return _read_table(value, name)
    adjacency = as_matrix(value, name)
    return Graph(adjacency, Names(range(adjacency.shape[0]), name))


def number_pairs(pairs: Any, first: Names, second: Names) -> NDArray[np.intp] | None:
    """Pairs of names as pairs of row numbers. They may be a sequence, a mapping or the rows of a table."""
    if pairs is None:
        return None
    if is_frame(pairs):
        pairs = pairs.to_numpy()
    listed = pairs.items() if isinstance(pairs, Mapping) else pairs
    return np.array([_number_pair(pair, first, second) for pair in listed], np.intp).reshape(-1, 2)


def matrix_of_entries(entries: Iterable[tuple[Hashable, Hashable, float]], rows: Names, columns: Names) -> Matrix:
    """A sparse matrix from entries whose rows and columns are given by name. Repeats add up."""
    numbered = [(rows.find(row), columns.find(column), value) for row, column, value in entries]
    row_numbers, column_numbers, values = np.array(numbered, np.float64).reshape(-1, 3).T
    positions = (row_numbers.astype(np.intp), column_numbers.astype(np.intp))
    return as_matrix(scipy.sparse.coo_matrix((values, positions), shape=(len(rows.items), len(columns.items))), rows.owner)


def _number_pair(pair: Any, first: Names, second: Names) -> tuple[int, int]:
    if isinstance(pair, str) or not isinstance(pair, Collection) or len(pair) != 2:
        raise ValueError(f"Give a list of pairs, such as [(a, b), (a, c)]. This is not a pair: {pair!r:.60}.")
    one, other = pair
    return first.find(one), second.find(other)


def _read_table(frame: Any, name: str) -> Graph:
    """The index names the nodes. Where it only counts the rows, or there is none, the columns name them."""
    rows, columns = frame.shape
    if rows != columns:
        raise ValueError(
            f"{name} must have a row and a column for each node, but it is {rows} by {columns}. "
            "If it lists edges, make it a graph with networkx.from_pandas_edgelist."
        )
    labels = list(getattr(frame, "index", range(rows)))
    if len(set(labels)) == rows and set(labels) == set(frame.columns):
        # A column is then found by its name, and not by its place.
        frame = frame[labels]
    elif labels == list(range(rows)):
        labels = list(frame.columns)
    else:
        _refuse_misplaced_names(labels, list(frame.columns), name)
    return Graph(as_matrix(frame, name), Names(labels, name))


def _refuse_misplaced_names(rows: list[Hashable], columns: list[Hashable], name: str) -> None:
    """Where only some names are on both sides, as in a cross table, reading by position would join the wrong nodes."""
    headings = set(columns)
    is_numbered = columns == list(range(len(columns)))
    if not is_numbered and any(row != column and row in headings for row, column in zip(rows, columns, strict=True)):
        raise ValueError(f"The rows and the columns of {name} must name the same nodes, each once. Use reindex to align them.")


def _check_weight(graph: Any, name: str, weight: str | None) -> None:
    """A weight that no edge has is a slip, unless it is the default and the edges have no other numbers."""
    attributes = [data for _, _, data in graph.edges(data=True)]
    if weight is None or not attributes or any(weight in data for data in attributes):
        return
    if weight != "weight":
        raise ValueError(f"No edge of {name} has the attribute {weight!r}. Pass weight=None to make every edge weigh 1.")
    for key in attributes[0]:
        if all(isinstance(data.get(key), numbers.Real) for data in attributes):
            warn(f"Every edge of {name} was given the weight 1. Pass weight={key!r} to use that attribute, or weight=None.")
            return


def _read_networkx(graph: Any, name: str, weight: str | None) -> Graph:
    """An edge without the attribute weighs 1, and parallel edges add up, as in networkx itself."""
    names = Names(list(graph.nodes), name)
    _check_weight(graph, name, weight)
    edges = [(source, target, data.get(weight, 1)) for source, target, data in graph.edges(data=True)]
    if not graph.is_directed():
        edges += [(target, source, value) for source, target, value in edges if source != target]
    return Graph(matrix_of_entries(edges, names, names), names)
