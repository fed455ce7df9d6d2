"""How many components stand out from noise: a permutation test of the eigenvalues."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ..base import progress
from ..base.subspace import leading_eigenpairs, orthonormalise, row_weights
from ..covariance.scaling import scaling_of
from .observations import Observations, shuffle_columns

MAX_COMPONENTS = 20
MIN_SHUFFLES, MAX_SHUFFLES = 5, 20
LEVEL = 2e-4  # the chance that noise passes for a component
MAX_DEVIATION = 5  # standard deviations
MAX_PASSES = 6
MAX_EXCESS = 1.1  # no sample is larger than its limit by more than this factor
MAX_CELLS = 10_000_000
MIN_ROWS, MAX_ROWS_IF_WIDE = 200, 2000
# The table's squares sum to 1, so these need no units.
NOTHING_LEFT = 1e-7  # the length of a residual
NO_VARIANCE = 1e-20
MIN_NOISE = 1e-15
ROUNDING = 1e-4  # of an eigenvalue in single precision; no tie may pass by it


def count_components(observations: Observations, rng: np.random.Generator) -> int:
    """Count the eigenvalues above the largest that shuffled columns reach, take those out, and test again.

    A strong component inflates its columns' variances, and shuffling keeps those. Unless it is taken out
    first, it raises the threshold enough to hide weaker ones. The count stops at MAX_COMPONENTS.
    """
    residual = _table(observations, rng)
    n, d = residual.shape
    scores, loadings = np.full((n, 1), n**-0.5), np.empty((d, 0))
    while (k := loadings.shape[1]) < MAX_COMPONENTS and np.linalg.norm(residual) > NOTHING_LEFT:
        weights = _column_weights(residual)
        table = (residual * weights).astype(np.float32)
        values, vectors = leading_eigenpairs(_gram(table), min(MAX_COMPONENTS - k, n, d))
        removed = orthonormalise(loadings / weights[:, None])
        tops = _chance_eigenvalues(table, scores, removed, observations.time_series, rng)
        if not (found := _count_above_chance(values, tops)):
            break
        rough = table @ vectors[:, :found] if n >= d else vectors[:, :found]
        new_loadings = _least_noisy_loadings(residual, orthonormalise(rough.astype(float)))
        new_scores = orthonormalise(residual @ new_loadings)
        residual -= new_scores @ (new_scores.T @ residual)
        scores, loadings = np.hstack([scores, new_scores]), np.hstack([loadings, new_loadings])
    return k


def rows_tested(n: int, d: int) -> int:
    """All n, unless the table is too large to shuffle many times."""
    most = max(MIN_ROWS, MAX_CELLS // d)
    return min(n, most, MAX_ROWS_IF_WIDE if d > MAX_ROWS_IF_WIDE else most)


def _table(observations: Observations, rng: np.random.Generator) -> np.ndarray:
    """A dense table of bounded size, prepared as for the fit, whose squares sum to 1."""
    values = observations.values
    if (kept := rows_tested(*values.shape)) < (n := values.shape[0]):
        values = values[-kept:] if observations.time_series else values[rng.choice(n, kept, replace=False)]
    scaling = scaling_of(values, observations.center, observations.scale, observations.estimator)
    table = np.asfortranarray(scaling.apply(values))
    _shrink_outliers(table, centred=observations.center or observations.estimator == "kendall")
    return table * _inverse(np.linalg.norm(table))


def _shrink_outliers(table: np.ndarray, centred: bool) -> None:
    """Outlying samples and entries: each would be a top eigenvalue, shuffled or not, and hide others."""
    n, d = table.shape
    for _ in range(MAX_PASSES):  # an outlier distorts the means and lengths by which it is judged
        sizes = _row_sizes(table)
        excess = sizes * _inverse(np.median(sizes) * (1 + np.sqrt(n / d)))
        table /= np.maximum(excess, 1)
        table -= table.mean(axis=0) if centred else 0
        if excess.max() < MAX_EXCESS:
            break
    limit = MAX_DEVIATION * _lengths(table) / np.sqrt(n)
    np.clip(table, -limit, limit, out=table)
    table -= table.mean(axis=0) if centred else 0


def _column_weights(table: np.ndarray) -> np.ndarray:
    """Weights that shrink columns of so much variance that each alone would be a top eigenvalue."""
    n, d = table.shape
    variances = row_weights(table.T)
    noise_edge = (1 + np.sqrt(d / n)) ** 2  # Marchenko and Pastur's, for unit variance
    varying, limit = variances[variances > NO_VARIANCE], np.inf
    for _ in range(MAX_PASSES):
        limit = np.minimum(varying, limit).mean() * noise_edge
    weights = np.sqrt(limit / np.maximum(variances, limit))
    return weights / np.sqrt(variances @ weights**2)


def _least_noisy_loadings(table: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Loadings that measure these components best. Noise in a score stays behind as a false component."""
    slopes = table.T @ scores
    noise = row_weights(table.T) - row_weights(slopes)
    return orthonormalise(slopes / np.maximum(noise, max(np.median(noise), MIN_NOISE))[:, None])


def _chance_eigenvalues(
    table: np.ndarray, scores: np.ndarray, loadings: np.ndarray, time_series: bool, rng: np.random.Generator
) -> Iterator[float]:
    """The top eigenvalue of one shuffle after another, each with the table's own sizes of rows and columns.

    The table has lost the directions `scores` and `loadings`, so a fair rival must lose them too.
    """
    left, right = scores.astype(table.dtype), loadings.astype(table.dtype)
    lengths = _lengths(table)
    table = table - table.mean(axis=0)
    row_sizes = _row_sizes(table)
    even = table * _inverse(row_sizes)
    while True:
        noise = shuffle_columns(even, time_series, rng) * row_sizes
        noise -= left @ (left.T @ noise)
        noise -= (noise @ right) @ right.T
        noise *= lengths * _inverse(_lengths(noise))
        yield float(leading_eigenpairs(_gram(noise), 1)[0][0]) * (1 + ROUNDING)


def _count_above_chance(values: np.ndarray, chance: Iterator[float]) -> int:
    """How many `values` exceed Student's prediction limit for `chance`, drawing only until that is clear.

    Merely beating every shuffle would take hundreds of them to keep noise out as well.
    """
    from scipy.special import stdtrit

    tops = []
    for top in progress.track(islice(chance, MAX_SHUFFLES), "Comparing with shuffled data", MAX_SHUFFLES):
        tops.append(top)
        if top >= values[0]:
            break
        if (drawn := len(tops)) >= MIN_SHUFFLES:
            margin = stdtrit(drawn - 1, 1 - LEVEL) * np.std(tops, ddof=1) * np.sqrt(1 + 1 / drawn)
            if found := int(np.count_nonzero(values > np.mean(tops) + margin)):
                return found
    return 0


def _gram(table: np.ndarray) -> np.ndarray:
    """The smaller of the two products, which share their eigenvalues."""
    return table.T @ table if len(table) >= table.shape[1] else table @ table.T


def _row_sizes(table: np.ndarray) -> np.ndarray:
    """A column of each row's typical entry, to which all variables contribute alike."""
    return (np.abs(table) @ _inverse(_lengths(table)))[:, None]


def _lengths(table: np.ndarray) -> np.ndarray:
    return np.sqrt(row_weights(table.T))


def _inverse(sizes: np.ndarray | np.floating) -> np.ndarray:
    return 1 / np.where(sizes > 0, sizes, np.inf)
