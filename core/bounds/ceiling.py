"""The ceiling that every fit comes with, and the check that every ceiling must pass."""

import warnings

import numpy as np

from ..covariance.cache import CovarianceCache
from ..covariance.screening import Screening
from ..stages.enumeration import optimum
from ..stages.iterate import Iterate
from .quick import diagonal_bound, dual_bound, row_bound

ROUNDING = 1e-9


def ceiling(cache: CovarianceCache, screening: Screening, k: int, sparsity: int, relaxed: Iterate) -> float:
    """The lowest of the cheap ceilings on the variance of `sparsity` variables.

    relaxed: the last iterate of the relax stage.
    """
    covariance = cache.covariance
    # With all d variables, the optimum is dense PCA, which may be only an estimate.
    if sparsity < covariance.size and (exact := optimum(covariance, k, sparsity)):
        return exact.variance
    ceilings = [
        cache.dense_ceiling(k),
        diagonal_bound(covariance, k, sparsity),
        row_bound(screening, k, sparsity),
    ]
    if relaxed.dual is not None and len(relaxed.support) == covariance.size:
        ceilings.append(dual_bound(covariance.to_matrix(), relaxed.dual, k, sparsity))
    return min(ceilings)


def checked(ceiling: float, reached: float) -> float:
    """`ceiling`, if it is no lower than what a list has `reached` but for rounding.

    A lower one is a fault in Tighten. It gives a warning and infinity, which proves nothing.
    """
    if ceiling >= reached * (1 - ROUNDING):
        return max(ceiling, reached)
    warnings.warn(
        f"A proved ceiling, {ceiling:.9g}, lies under the {reached:.9g} that was reached, so no proof is "
        "given. The answer itself is not affected. This is a fault in Tighten: please report it.",
        RuntimeWarning,
        stacklevel=2,
    )
    return np.inf
