"""The tighten stage from many starts at once. One at a time, NumPy's overhead would take most of the time."""

from collections.abc import Iterator

import numpy as np

from ..base.ranking import largest
from ..base.subspace import orthonormalise, row_weights
from ..stages.soap import INCUMBENT_BONUS, MAX_STEPS, MIN_SHIFT, START_ROUNDING


def soap_batch(
    matrix: np.ndarray, starts: np.ndarray, sparsity: int, tolerance: float
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The steps of `soap` with a `tolerance`, on a positive semidefinite matrix, for starts × d × k `starts`.

    For each step, yield the positions of the runs that have not stopped, and their bases.
    """
    running, moved = np.arange(len(starts)), np.full(len(starts), np.inf)
    supports = largest(row_weights(starts), sparsity, START_ROUNDING)
    bases = _truncated(starts, supports)
    for _ in range(MAX_STEPS):
        yield running, bases
        if not (going_on := moved > tolerance).any():
            return
        running, supports, bases = running[going_on], supports[going_on], bases[going_on]
        each = np.arange(len(running))[:, None]
        loadings = bases[each, supports]
        products = matrix[supports].mT @ loadings
        variances = np.sum(loadings * products[each, supports], axis=(1, 2), keepdims=True)
        products[each, supports] += MIN_SHIFT * variances * loadings
        weights = row_weights(products := orthonormalise(products))
        weights[each, supports] += INCUMBENT_BONUS
        supports = largest(weights, sparsity)
        previous, bases = bases, _truncated(products, supports)
        moved = distances(previous, bases)


def distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """`subspace.distance` for stacks of bases."""
    residuals = (second - first @ (first.mT @ second)).reshape(len(second), -1)
    return np.sqrt(2 * np.vecdot(residuals, residuals))


def _truncated(bases: np.ndarray, supports: np.ndarray) -> np.ndarray:
    each, truncated = np.arange(len(bases))[:, None], np.zeros_like(bases)
    truncated[each, supports] = orthonormalise(bases[each, supports])
    return truncated
