"""A table of samples × variables, and the arithmetic on it that differs between dense and sparse."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from ..base.errors import InputError
from .chunks import Chunks, is_lazy

Values: TypeAlias = np.ndarray | sparse.csr_array

ENTRIES_IN_CACHE = 250_000
MAX_LOADED = 500_000_000  # cells of a Dask array
MIN_SQUARABLE = 1e-150  # the square of anything much smaller rounds to zero


def checked_values(x: Any, name: str = "x") -> Values:
    """`x` as a finite, real, two-dimensional array; sparse input stays sparse."""
    if is_lazy(x):
        x = _loaded(x, name)
    elif hasattr(x, "to_memory") and hasattr(x, "format"):  # the sparse matrix of a backed AnnData
        x = x.to_memory()
    try:
        values = _real(x)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must hold real numbers only ({error}). Drop columns of text or dates and fill any gaps; "
            "for a Dataset, pass datasets.prepare(data).values."
        ) from error
    if values.ndim != 2 or 0 in values.shape:
        raise InputError(f"{name} has shape {values.shape}. Pass a table with rows and columns.")
    stored = values if isinstance(values, np.ndarray) else values.data
    if bad := stored.size - np.count_nonzero(np.isfinite(stored)):
        raise InputError(f"{name} has {bad:,} missing (NaN) or infinite values. Drop or fill them first.")
    return values


def _real(x: Any) -> Values:
    is_sparse = sparse.issparse(x)
    values = x if is_sparse else np.asarray(np.ma.filled(x, np.nan) if np.ma.isMA(x) else x)
    if values.dtype.kind in "cmM":
        raise TypeError(f"it holds {values.dtype}")
    return sparse.csr_array(values) if is_sparse else values.astype(float, copy=False)


def _loaded(x: Any, name: str) -> Values:
    chunks = Chunks(x)
    n, d = chunks.shape
    if n * d > MAX_LOADED:
        raise InputError(
            f"{name} is a Dask array of {n:,} × {d:,}. Only fit and transform read one in chunks; this goes "
            "over the rows too many times. Pass a sample of them."
        )
    return chunks.columns(np.arange(d), "Loading")


def dense(values: Any) -> np.ndarray:
    return values if isinstance(values, np.ndarray) else values.toarray()


def column_means(values: Values) -> np.ndarray:
    """Measured from the first row, so that a constant column's mean is exact whatever its offset."""
    first = dense(values[:1])[0].astype(float)
    return first + _column_sums(values, first, np.positive) / values.shape[0]


def column_squares(values: Values, centre: np.ndarray) -> np.ndarray:
    """Each column's sum of squared distances from its `centre`."""
    return _column_sums(values, centre, np.square)


def column_spreads(values: Values, centre: np.ndarray) -> np.ndarray:
    """Each column's root mean square distance from its `centre`, even where the squares leave the range."""
    n = values.shape[0]
    with np.errstate(over="ignore", invalid="ignore"):
        spreads = np.sqrt(column_squares(values, centre) / n)
        if (is_safe := (spreads > MIN_SQUARABLE) & np.isfinite(spreads)).all():
            return spreads
        units = _column_sums(values, centre, np.abs) / n
    extreme = np.flatnonzero(~is_safe & (units > np.finfo(float).tiny) & np.isfinite(units))
    if len(extreme):
        rescaled = values[:, extreme] @ sparse.diags_array(1 / units[extreme], format="csr")
        squares = column_squares(rescaled, centre[extreme] / units[extreme])
        spreads[extreme] = units[extreme] * np.sqrt(squares / n)
    return spreads


def _column_sums(values: Values, centre: np.ndarray, function: np.ufunc) -> np.ndarray:
    """Column sums of `function(value − centre)`, a part at a time, so that the table is never copied."""
    n, d = values.shape
    sums = np.zeros(d)
    if isinstance(values, np.ndarray):
        for rows, columns in tiles(values):
            distances = values[rows, columns] - centre[columns]
            sums[columns] += function(distances, out=distances).sum(axis=0)
        return sums
    zeros = np.full(d, n)
    for rows in _slices(n, max(ENTRIES_IN_CACHE, d) * n // max(values.nnz, 1)):
        part = values[rows].copy()  # its indices may be shared with another array
        part.sum_duplicates()
        sums += np.bincount(part.indices, function(part.data - centre[part.indices]), d)
        zeros -= np.bincount(part.indices, minlength=d)
    return sums + zeros * function(0.0 - centre)


def tiles(values: np.ndarray) -> Iterator[tuple[slice, slice]]:
    """The rows and columns of parts that fit the processor's cache, in whichever order the table lies."""
    n, d = values.shape
    height = min(n, max(int(ENTRIES_IN_CACHE**0.5), ENTRIES_IN_CACHE // d))
    for columns in _slices(d, ENTRIES_IN_CACHE // height):
        for rows in _slices(n, height):
            yield rows, columns


def _slices(count: int, length: int) -> list[slice]:
    length = max(length, 1)
    return [slice(start, start + length) for start in range(0, count, length)]
