"""The best selection of all, where the supports are few enough to go through."""

from functools import lru_cache
from itertools import combinations
from math import comb

import numpy as np

from ..base.ranking import largest
from ..base.subspace import row_weights
from ..covariance.operators import Covariance
from .selection import ROUNDING, Selection, best_of, select, variances_on

ENUMERATION_WORK = 1e6  # the number of supports, times ŝ²
FIRST_TRIED = 16  # supports; the best of them rules out all whose ceilings are lower


def optimum(covariance: Covariance, k: int, sparsity: int) -> Selection | None:
    """None where the supports are too many."""
    d = covariance.size
    if sparsity in (k, d):  # the subspace holds all of the chosen variance, or there is no choice
        return select(covariance, largest(covariance.diagonal, sparsity), k)
    if d > 200 or comb(d, sparsity) * max(sparsity, 7) ** 2 > ENUMERATION_WORK:
        return None
    matrix, (supports, pairs) = covariance.to_matrix(), _all_supports(d, sparsity)
    if len(supports) > FIRST_TRIED:
        ceilings = _moment_ceilings(matrix.diagonal()[supports], matrix.take(pairs), k)
        reached = variances_on(matrix, supports[largest(ceilings, FIRST_TRIED)], k).max()
        supports = supports[ceilings >= reached - ROUNDING * abs(reached)]
    return select(covariance, best_of(matrix, supports, k), k)


@lru_cache(maxsize=8)
def _all_supports(d: int, sparsity: int) -> tuple[np.ndarray, np.ndarray]:
    """A row for each: its variables, and the places of their pairs in a flattened d × d matrix."""
    supports = np.array(list(combinations(range(d), sparsity)))
    first, second = np.triu_indices(sparsity, 1)
    return supports, supports[:, first] * d + supports[:, second]


def _moment_ceilings(variances: np.ndarray, covariances: np.ndarray, k: int) -> np.ndarray:
    """For each row, a ceiling from its eigenvalues' mean and variance (Wolkowicz and Styan, 1980)."""
    size = variances.shape[1]
    spread = variances.var(axis=1) + 2 * row_weights(covariances) / size
    return k * variances.mean(axis=1) + np.sqrt(k * (size - k) * spread)
