"""From what a caller passes in to a checked Covariance."""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from ..base.checks import FLAG, one_of
from ..base.errors import InputError
from ..base.subspace import row_weights
from .forms import LARGEST_MATRIX, Covariance, DenseCovariance, MatrixCovariance, SparseCovariance
from .kendall import kendall_matrix

Values: TypeAlias = np.ndarray | sparse.csr_array


def checked_values(x: Any, name: str = "x") -> Values:
    """`x` as a finite, real, two-dimensional array; sparse input stays sparse."""
    try:
        values = x if sparse.issparse(x) else np.asarray(np.ma.filled(x, np.nan) if np.ma.isMA(x) else x)
        if values.dtype.kind in "cmM":
            raise TypeError(f"it holds {values.dtype}")
        values = sparse.csr_array(values) if sparse.issparse(values) else values.astype(float, copy=False)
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


def estimate(x: Any, center: bool = True, scale: bool = False, estimator: str = "sample") -> Covariance:
    """The covariance of the columns of `x`, with divisor n as in the paper."""
    one_of("sample", "kendall").check("estimator", estimator)
    FLAG.or_none().check("center", center)
    FLAG.or_none().check("scale", scale)
    values = checked_values(x)
    n, d = values.shape
    if n < 2:
        raise InputError("There is only one sample, so nothing varies. Give at least two rows.")
    if estimator == "kendall":
        return from_matrix(kendall_matrix(values), n)
    with np.errstate(over="ignore", invalid="ignore"):
        covariance = (_dense if isinstance(values, np.ndarray) else _sparse)(values, center, scale)
    _check_variance(covariance)
    return MatrixCovariance(covariance.to_matrix(), n) if d <= LARGEST_MATRIX else covariance


def from_matrix(matrix: Any, n_samples: int) -> MatrixCovariance:
    """A given covariance. It may be somewhat indefinite, as rank-based and pairwise estimates are."""
    values = checked_values(matrix, "The covariance")
    values = values if isinstance(values, np.ndarray) else values.toarray().astype(float)
    if values.shape[0] != values.shape[1]:
        raise InputError(f"A covariance is square, not {values.shape}. For samples × features, use fit.")
    slack = 1e-6 * np.abs(values).max()
    if np.abs(values - values.T).max() > slack:
        raise InputError("The covariance is not symmetric. Fill in both triangles, or use fit for data.")
    spread = np.sqrt(np.abs(values.diagonal()))
    if values.diagonal().min() < 0 or np.any(np.abs(values) > 1.001 * np.outer(spread, spread) + slack):
        raise InputError(
            "This is no covariance: it implies a negative variance or a correlation beyond ±1. "
            "Check the matrix, or use fit for data."
        )
    values = (values + values.T) / 2
    covariance = MatrixCovariance(values, n_samples, shift=max(0.0, -np.linalg.eigvalsh(values)[0]))
    _check_variance(covariance)
    return covariance


def column_squares(values: Values, centre: np.ndarray) -> np.ndarray:
    """Each column's sum of squared distances from its `centre`."""
    if isinstance(values, np.ndarray):
        distances = values - centre
        return np.square(distances, out=distances).sum(axis=0)
    if not values.has_canonical_format:
        values = values.copy()  # its indices may be shared with another array
        values.sum_duplicates()
    n, d = values.shape
    stored = np.bincount(values.indices, (values.data - centre[values.indices]) ** 2, d)
    return stored + (n - np.bincount(values.indices, minlength=d)) * centre**2


def _check_variance(covariance: Covariance) -> None:
    if covariance.trace == 0:
        raise InputError("The data have no variance: every column is constant. Give columns that vary.")
    if not 1e-140 < covariance.trace < 1e140:
        raise InputError("The values are too large or too small to square safely. Rescale them towards 1.")


def _inverse_spread(variances: np.ndarray) -> np.ndarray:
    """1/σ, leaving constant columns at zero."""
    return 1 / np.sqrt(np.where(variances > 0, variances, 1.0))


def _dense(x: np.ndarray, center: bool, scale: bool) -> Covariance:
    factor = np.array(x.T, order="C")
    if center:
        factor -= x[0, :, None]  # makes constant columns exactly zero, whatever their offset
        factor -= factor.mean(axis=1, keepdims=True)
    factor *= _inverse_spread(row_weights(factor))[:, None] if scale else 1 / np.sqrt(len(x))
    return DenseCovariance(factor)


def _sparse(x: sparse.csr_array, center: bool, scale: bool) -> Covariance:
    n, d = x.shape
    factor = x.T.tocsr().astype(float, copy=False)
    factor.sum_duplicates()
    stored = np.diff(factor.indptr)
    if center:
        # Subtracting mmᵀ would cancel away a column with a large offset. Such a column has no zeros to keep.
        for full in np.flatnonzero(stored == n):
            column = factor.data[factor.indptr[full] : factor.indptr[full + 1]]
            column -= column[0]
    mean = factor.sum(axis=1) / n if center else np.zeros(d)
    squares = sparse.csr_array((factor.data**2, factor.indices, factor.indptr), (d, n)).sum(axis=1)
    variances = np.maximum(squares / n - mean**2, 0)
    weights = _inverse_spread(variances) if scale else np.ones(d)
    factor.data *= np.repeat(weights / np.sqrt(n), stored)
    return SparseCovariance(factor, mean * weights, variances * weights**2)
