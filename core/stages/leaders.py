"""Restarts for one component, from the variables that could lead the best list."""

import numpy as np

from ..base.ranking import SINGLE_ROUNDING, descending, largest
from ..base.subspace import leading_eigenpairs
from ..covariance.operators import in_single_precision

STEPS = 4
MAX_DISCOUNT = 0.95  # in full, it would leave nothing of a variable that has no correlations
MIN_GAP = 0.05  # of a list's variance
ENTRIES_IN_CACHE = 100_000  # of the rows that are multiplied at once


def search_from_leaders(matrix: np.ndarray, row_sums: np.ndarray, sparsity: int, starts: int) -> np.ndarray:
    """The different supports that grow from up to `starts` variables, best first.

    `matrix` is positive semidefinite. `row_sums` bound its rows' `sparsity` largest absolute entries.
    """
    leaders = _leaders(matrix, row_sums, sparsity, starts)
    matrix = in_single_precision(matrix, matrix.diagonal().max())
    variances, each, rows = matrix.diagonal(), np.arange(len(leaders))[:, None], matrix[leaders]
    supports = largest(np.abs(rows), sparsity, SINGLE_ROUNDING)
    loadings = rows[each, supports]
    for step in range(1, STEPS + 1):
        loadings /= np.sqrt(np.square(loadings).sum(axis=1, keepdims=True))
        products = _products(matrix, supports, loadings)
        reached = (loadings * products[each, supports]).sum(axis=1, keepdims=True)
        # What a member shares with no other keeps it on a list where an outsider would do better. So its
        # variance is discounted by 1 − r, where r is about the members' mean correlation.
        own = variances[supports]
        unshared = 1 - reached / own.sum(axis=1, keepdims=True)
        discount = np.minimum(unshared * sparsity / max(sparsity - 1, 1), MAX_DISCOUNT if step < STEPS else 0)
        products[each, supports] -= discount * own * loadings
        gaps = np.maximum(reached - discount * variances, MIN_GAP * reached) if step < STEPS else reached
        weights = products / gaps
        gains = weights * products
        supports = largest(gains, sparsity, SINGLE_ROUNDING)
        loadings = weights[each, supports]
        if step < STEPS:  # starts that have met would go on together
            different = _different(supports)
            supports, loadings, each = supports[different], loadings[different], each[: len(different)]
    # The last step has no discount, so its gains add up to a lower bound on each list's variance.
    best_first = supports[descending(gains[each, supports].sum(axis=1), SINGLE_ROUNDING)]
    return best_first[_different(best_first)]


def _different(supports: np.ndarray) -> list[int]:
    """The first row of each kind, in order."""
    firsts: dict[bytes, int] = {}
    for row, support in enumerate(supports):
        firsts.setdefault(support.tobytes(), row)
    return list(firsts.values())


def _leaders(matrix: np.ndarray, row_sums: np.ndarray, sparsity: int, most: int) -> np.ndarray:
    """By Gershgorin's theorem, no list explains more than the absolute sum of its heaviest member's row.

    Where there are clear groups, few rows reach what a first guess explains already.
    """
    [strongest] = largest(row_sums, 1, SINGLE_ROUNDING)
    guess = largest(np.abs(matrix[strongest]), sparsity)
    reached = leading_eigenpairs(matrix[guess[:, None], guess], 1)[0][0]
    leaders = np.flatnonzero(row_sums >= min(reached, row_sums[strongest]) * (1 - SINGLE_ROUNDING))
    if (spare := len(leaders) - most) <= 0:
        return leaders
    # Mostly the strongest, but weaker modules get starts too.
    ranks = np.arange(most) + (spare * np.linspace(0, 1, most) ** 3).astype(int)
    return leaders[descending(row_sums[leaders], SINGLE_ROUNDING)[ranks]]


def _products(matrix: np.ndarray, supports: np.ndarray, loadings: np.ndarray) -> np.ndarray:
    """A row for each start: every variable's covariance with its score."""
    at_once = max(ENTRIES_IN_CACHE // (supports.shape[1] * len(matrix)), 1)
    batches = (slice(first, first + at_once) for first in range(0, len(supports), at_once))
    return np.concatenate([(loadings[it, None] @ matrix.take(supports[it], axis=0))[:, 0] for it in batches])
