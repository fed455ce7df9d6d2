"""The ceiling that every fit comes with: the lowest of those that cost next to nothing."""

from ..covariance.facts import SPECTRUM_TOLERANCE, Facts
from ..covariance.forms import LARGEST_DIRECT_SOLVE
from ..covariance.survey import Survey
from ..stages.iterate import Iterate
from ..stages.selection import optimum
from .quick import diagonal_bound, dual_bound, row_bound


def ceiling(facts: Facts, survey: Survey, k: int, sparsity: int, relaxed: Iterate) -> float:
    """No `sparsity` variables explain more variance than this. `relaxed` is where the relax stage ended."""
    covariance = facts.covariance
    if exact := optimum(covariance, k, sparsity):
        return exact.variance
    slack = SPECTRUM_TOLERANCE if covariance.size > LARGEST_DIRECT_SOLVE else 0.0
    ceilings = [
        facts.dense_share(k) * covariance.trace * (1 + slack),
        diagonal_bound(covariance, k, sparsity),
        row_bound(survey, k, sparsity),
    ]
    if relaxed.dual is not None and len(relaxed.support) == covariance.size:
        ceilings.append(dual_bound(covariance.to_matrix(), relaxed.dual, k, sparsity))
    return min(ceilings)
