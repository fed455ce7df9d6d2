"""A ceiling from dual vectors: the dual of d'Aspremont, Bach and El Ghaoui (2008), for k components.

Let Σ̂ = FFᵀ have rows fᵢ. A support explains the largest Σ fᵢᵀPfᵢ over projections P of rank k. Give each
variable any vector yᵢ as its dual vector, and call the one positive eigenvalue of fᵢfᵢᵀ − yᵢyᵢᵀ its excess.
Then fᵢᵀPfᵢ ≤ yᵢᵀPyᵢ + excessᵢ. Adding yᵢᵀPyᵢ ≥ 0 for the variables outside the support as well, no ŝ
variables explain more than

    the k largest eigenvalues of YᵀY + the ŝ largest excesses.

That holds for every Y, so a poor or rounded search can only make the ceiling higher.
"""

from functools import partial
from itertools import islice

import numpy as np

from ..base import progress
from ..base.subspace import eigenpairs, row_weights
from .descent import descend

TASK = "Proving the ceiling"
INITIAL_SCALE = 0.3  # the dual vectors start as F times this
SMOOTHINGS = (0.03, 0.008, 0.002)  # widths, in turn, as shares of a typical eigenvalue or excess
WORK = 1e10  # multiply-adds, about a second
EIGEN_WORK = 6  # an eigendecomposition of order r costs as much as this many times r³
MIN_STEPS, MAX_STEPS = 15, 45  # for each smoothing
SATURATION = 40  # this many widths from the threshold, a smoothed weight is 0 or 1
THRESHOLD_TOLERANCE = 1e-7  # in widths; the weights are kept in single precision


def ceilings(factor: np.ndarray, duals: np.ndarray, k: int, others: np.ndarray) -> np.ndarray:
    """The ceilings for ŝ = 1, 2, … `others` are further variables' variances; their dual vectors are zero."""
    shared = np.linalg.eigvalsh(duals.T @ duals)[-k:].sum()
    return shared + largest_sums(np.concatenate([_excesses(factor, duals)[0], others]))


def largest_sums(values: np.ndarray) -> np.ndarray:
    """The largest value, the sum of the largest two, and so on."""
    return np.cumsum(np.sort(values)[::-1])


def search(factor: np.ndarray, k: int, sparsity: int, others: np.ndarray) -> np.ndarray:
    """Dual vectors with a low ceiling at `sparsity`, for a `factor` in whose units that ceiling is about ŝ.

    The work is counted, not timed, so that results repeat.
    """
    count, rank = factor.shape
    step_work = rank**2 * (2 * count + EIGEN_WORK * rank)
    steps = int(np.clip(WORK / len(SMOOTHINGS) / max(step_work, 1), MIN_STEPS, MAX_STEPS))
    factor = factor.astype(np.float32)
    duals = INITIAL_SCALE * factor
    for stage, smoothing in enumerate(SMOOTHINGS):
        function = partial(_smoothed_ceiling, factor, k, sparsity, others, smoothing)
        for step, lowest in enumerate(islice(descend(function, duals), steps)):
            progress.report(TASK, (stage + step / steps) / len(SMOOTHINGS))
            duals = lowest
    return duals.astype(float)


def _smoothed_ceiling(
    factor: np.ndarray, k: int, sparsity: int, others: np.ndarray, smoothing: float, duals: np.ndarray
) -> tuple[float, np.ndarray]:
    """A smooth version of the ceiling, and its gradient. The ceiling itself has kinks at its minimum."""
    values, axes = eigenpairs(duals.T @ duals)
    shared, axis_weights = _smoothed_largest(values, k, smoothing * sparsity / k)
    excesses, slopes = _excesses(factor, duals)
    own, weights = _smoothed_largest(np.concatenate([excesses, others]), sparsity, smoothing)
    gradient = duals @ ((2 * axis_weights * axes) @ axes.T)
    gradient += weights[: len(factor), None] * slopes
    return shared + own, gradient


def _excesses(factor: np.ndarray, duals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(‖f‖² − ‖y‖² + ‖y − f‖·‖y + f‖)/2 for each row, and its gradient in y."""
    less, more = duals - factor, duals + factor
    near, far = np.sqrt(row_weights(less)), np.sqrt(row_weights(more))
    excesses = (near * far - np.einsum("ij,ij->i", less, more)) / 2
    ratio = (far + 1e-12) / (near + 1e-12)
    return excesses, less * ((ratio - 1) / 2)[:, None] + more * ((1 / ratio - 1) / 2)[:, None]


def _smoothed_largest(values: np.ndarray, count: int, width: float) -> tuple[float, np.ndarray]:
    """The sum of the `count` largest values with its kinks rounded over `width`, and each one's weight."""
    from scipy.optimize import brentq
    from scipy.special import expit

    if len(values) <= count:
        return float(values.sum()), np.ones(len(values), np.float32)
    scaled = values.astype(float) / width
    # The weights add up to `count` at a threshold near the gap between the values that count and the rest.
    (below, above), margin = np.sort(scaled)[-count - 1 :][:2], np.log(len(values)) + 1
    threshold = brentq(
        lambda at: expit(scaled - at).sum() - count, below - margin, above + margin, xtol=THRESHOLD_TOLERANCE
    )
    excess = np.maximum(scaled - threshold, -SATURATION)  # avoids subnormal weights, which are slow
    return width * (count * threshold + np.logaddexp(0, excess).sum()), expit(excess).astype(np.float32)
