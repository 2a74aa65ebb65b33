"""Problems over zeros and ones: QUBO, and models with linear constraints."""

import numbers
import os
from collections.abc import Hashable, Mapping
from typing import Any, Unpack

import numpy as np
from scipy.optimize import OptimizeResult

from expp._constraints import Constraints, constraint_arguments, feasibility
from expp._graphs import Graph, Names, as_graph, matrix_of_entries
from expp._solving import SolveOptions, describe, solve_natively, warn


def qubo(Q: Any, *, offset: float = 0, constraints: Constraints = (), **options: Unpack[SolveOptions]) -> OptimizeResult:
    """Minimises x @ Q @ x + offset over vectors x of zeros and ones.

    Parameters
    ----------
    Q
        A square array, sparse matrix or data frame, whose diagonal holds the linear terms. It may also be a mapping from pairs
        of variables' names to coefficients, as dimod writes one. In `x` and the constraints, whole numbers then stand in rising
        order, and other names in the order of their first appearance.
    constraints
        One `scipy.optimize.LinearConstraint` or a list of them. They need no penalty weights.

    Returns
    -------
    A result with `fun`; `x`; `assignment`, which maps each variable's name to its value; `feasible`; and `violations`, which maps
    the number of each broken row of the constraints to its excess.
    """
    read = _read_mapping(Q) if isinstance(Q, Mapping) and not hasattr(Q, "shape") else as_graph(Q, "Q")
    rows, columns = read.adjacency.shape
    if rows != columns:
        raise ValueError(f"Q must be square, but it is {rows} by {columns}.")
    limits = constraint_arguments(constraints, np.arange(columns))
    results = solve_natively("model" if limits else "qubo", {"Q": read.adjacency, "offset": offset, **limits}, options)
    assignment = dict(zip(read.names.items, results["x"].tolist(), strict=True))
    return describe(results, x=results["x"], assignment=assignment, **feasibility(results, int))


def solve(path: str | os.PathLike[str], **options: Unpack[SolveOptions]) -> OptimizeResult:
    """Solves a model in the LP or MPS format, with 0/1 variables, a linear or quadratic objective and linear constraints.

    Returns
    -------
    A result with `fun`; `x`, in the order of `variables`; `assignment`, which maps each variable's name to its value; `feasible`;
    and `violations`, which maps the name of each broken constraint to its excess. If no feasible answer is found, the least
    broken one is returned with a warning.
    """
    # A missing file raises Python's own error here.
    os.stat(path)
    results = solve_natively("model-file", {"path": os.fspath(path)}, options)
    for message in results["reading_warnings"]:
        warn(message)
    variables = results["variables"]
    assignment = dict(zip(variables, results["x"].tolist(), strict=True))
    return describe(results, x=results["x"], variables=variables, assignment=assignment, **feasibility(results, str))


def _read_mapping(coefficients: Mapping[tuple[Hashable, Hashable], float]) -> Graph:
    variables: list[Any] = list(dict.fromkeys(name for pair in coefficients for name in pair))
    if all(isinstance(variable, numbers.Integral) for variable in variables):
        variables.sort()
    names = Names(variables, "Q")
    entries = ((first, second, value) for (first, second), value in coefficients.items())
    return Graph(matrix_of_entries(entries, names, names), names)
