"""From what a caller passes in to a checked Covariance."""

from typing import Any

import numpy as np

from ..base.checks import FLAG, one_of
from ..base.errors import InputError
from .kendall import kendall_matrix
from .operators import MAX_MATRIX_SIZE, Covariance, MatrixCovariance, of_values
from .scaling import Scaling, scaling_by, scaling_of
from .values import MIN_SQUARABLE, column_means, column_spreads, dense
from .values import Values as Values
from .values import checked_values as checked_values
from .values import column_squares as column_squares

OUT_OF_RANGE = "The values are too large or too small to square safely. Rescale them towards 1."


def estimate(x: Any, center: bool = True, scale: bool = False, estimator: str = "sample") -> Covariance:
    """The covariance of the columns of `x`, with divisor n as in the paper."""
    check_estimator(center, scale, estimator)
    values = checked_values(x)
    n, d = values.shape
    if n < 2:
        raise InputError("There is only one sample, so nothing varies. Give at least two rows.")
    if estimator == "kendall":
        return from_matrix(kendall_matrix(values), n)
    with np.errstate(over="ignore", invalid="ignore"):
        if d <= MAX_MATRIX_SIZE and (matrix := _direct_matrix(values, center, scale)) is not None:
            check_variance(small := MatrixCovariance(matrix, n))
            return small
        scaling = scaling_of(values, center, scale)
        covariance = of_values(values, scaling)
    if covariance.trace == 0 and not scale and column_spreads(values, scaling.centre).any():
        raise InputError(OUT_OF_RANGE)
    check_variance(covariance)
    return MatrixCovariance(covariance.to_matrix(), n) if d <= MAX_MATRIX_SIZE else covariance


def _direct_matrix(values: Values, center: bool, scale: bool) -> np.ndarray | None:
    """Σ̂, standardised after the product, which spares two passes over the values.

    None if they are sparse, or so extreme that they must be scaled before they are squared.
    """
    if not isinstance(values, np.ndarray):
        return None
    n, d = values.shape
    centre = column_means(values) if center else np.zeros(d)
    centred = values - centre
    matrix = centred.T @ centred
    spreads = np.sqrt(matrix.diagonal() / n)
    if centred[:, ~((spreads > MIN_SQUARABLE) & np.isfinite(spreads))].any():
        return None
    weights = (scaling_by(centre, spreads).weights if scale else np.ones(d)) / np.sqrt(n)
    matrix *= np.outer(weights, weights)
    return matrix


def as_rows(values: Values, center: bool, scale: bool, estimator: str) -> Covariance:
    """The covariance held as its data, whose signs can be flipped. Kendall's becomes that of the ranks."""
    scaling = scaling_of(values, center, scale, estimator)
    if estimator == "kendall":
        d = values.shape[1]
        return of_values(scaling.apply(values), Scaling(np.zeros(d), np.ones(d)))
    return of_values(values, scaling)


def from_matrix(matrix: Any, n_samples: int) -> MatrixCovariance:
    """A given covariance. It may be somewhat indefinite, as rank-based and pairwise estimates are."""
    values = dense(checked_values(matrix, "The covariance")).astype(float, copy=False)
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
    eigenvalues = np.linalg.eigvalsh(values)[::-1]
    covariance = MatrixCovariance(values, n_samples, shift=max(0.0, -eigenvalues[-1]))
    covariance.eigenvalues = eigenvalues
    check_variance(covariance)
    return covariance


def check_estimator(center: bool, scale: bool, estimator: str) -> None:
    """Refuse a bad value of an argument that says how the covariance is estimated."""
    one_of("sample", "kendall").check("estimator", estimator)
    FLAG.or_none().check("center", center)
    FLAG.or_none().check("scale", scale)


def check_variance(covariance: Covariance) -> None:
    """Refuse data that do not vary, or whose covariances could not be squared."""
    if covariance.trace == 0:
        raise InputError("The data have no variance: every column is constant. Give columns that vary.")
    if not 1e-140 < covariance.trace < 1e140:
        raise InputError(OUT_OF_RANGE)
