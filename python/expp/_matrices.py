"""Takes arrays of any layout, sparse matrices and data frames, and gives the two forms that the library reads."""

from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

# A two-dimensional float64 array, or a SciPy matrix in compressed rows with sorted columns and no repeats.
Matrix = Any


def is_frame(value: object) -> bool:
    """Whether this is a data frame of pandas or Polars. Neither library is imported to find out."""
    return hasattr(value, "columns") and hasattr(value, "to_numpy")


def has_index(value: object) -> bool:
    """Whether this is a data frame or a series of pandas, whose rows have names."""
    return hasattr(value, "loc") and hasattr(value, "index")


def as_matrix(value: Any, name: str) -> Matrix:
    """The value as a real matrix. It is copied only if its layout or type needs that, and it is never changed."""
    if scipy.sparse.issparse(value):
        _refuse_complex(value, name)
        _require_two_dimensions(value, name)
        rows = scipy.sparse.csr_matrix(value, dtype=np.float64)
        if not rows.has_canonical_format:
            rows = rows.copy()
            rows.sum_duplicates()
        return rows
    array = as_floats(value, name)
    _require_two_dimensions(array, name)
    return array


def as_floats(value: Any, name: str) -> NDArray[np.float64]:
    """The value as real numbers in an array of any shape."""
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries, but every entry must be a number.")
    if is_frame(value):
        return _read_frame(value, name)
    array = np.asarray(value)
    _refuse_complex(array, name)
    if array.dtype.kind in "mM":
        raise ValueError(f"{name} holds dates or times. Turn them into numbers first.")
    return array.astype(np.float64, copy=False)


def as_vector(value: Any, name: str, length: int) -> NDArray[np.float64] | None:
    """One real number for each row, or None if there are none."""
    if value is None:
        return None
    vector = as_floats(value, name)
    if vector.shape != (length,):
        raise ValueError(f"{name} must have one number for each of the {length} rows, but its shape is {vector.shape}.")
    return vector


def as_labels(value: Any, name: str) -> NDArray[Any]:
    """One or more columns of labels, as a table of Python objects. None may be missing."""
    table = np.asarray(value, object)
    if table.ndim not in (1, 2) or table.size == 0:
        raise ValueError(f"{name} must have one or more labels for each row, but its shape is {table.shape}.")
    table = table.reshape(len(table), -1)
    for (row, _), label in np.ndenumerate(table):
        # NaN and pandas' NA are the labels that are not equal to themselves.
        if label is None or str(label == label) != "True":
            raise ValueError(f"Row {row} of {name} (counted from 0) has no label.")
    return table


def _read_frame(frame: Any, name: str) -> NDArray[np.float64]:
    whole = np.asarray(frame)
    if whole.dtype.kind in "biuf":
        return whole.astype(np.float64, copy=False)
    columns = []
    for heading in frame.columns:
        try:
            columns.append(as_floats(frame[heading], name))
        except (TypeError, ValueError) as error:
            raise ValueError(f"The column {heading!r} of {name} does not hold real numbers alone: {error}") from error
    return np.column_stack(columns)


def _refuse_complex(array: Any, name: str) -> None:
    if array.dtype.kind == "c":
        raise ValueError(f"Complex data not supported: {name} must be real.")


def _require_two_dimensions(array: Any, name: str) -> None:
    if array.ndim != 2:
        raise ValueError(
            f"{name} must have two dimensions, but its shape is {array.shape}. Reshape your data, with one sample to a row."
        )
