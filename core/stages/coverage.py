"""Is a pool of variables enough to search, or could a module that it left out beat its answer?"""

import numpy as np

from ..base.subspace import largest
from ..base.threads import single_threaded
from ..covariance.facts import Facts
from ..covariance.forms import Covariance
from ..covariance.survey import Survey, most_in_pairs
from .polish import quick_selection, strongest
from .selection import Selection, merits, select

FAINT = 0.5  # below this correlation, the members of a small module seldom meet


def survey_for(facts: Facts, k: int, sparsity: int) -> Survey:
    """The quick survey where its answer is strong, and otherwise the thorough one."""
    survey = facts.survey
    if survey.pool is None:
        return survey
    if 2 * sparsity > len(survey.pool):
        return facts.thorough_survey
    covariance, within = facts.covariance.take(survey.pool), survey.take(survey.pool)
    with single_threaded():
        first = strongest(covariance, within, k, sparsity)
        if _is_strong(covariance, survey, first):
            return survey
        if _is_strong(covariance, survey, quick_selection(covariance, within, k, sparsity, first)):
            return survey
    return facts.thorough_survey


def caveat(covariance: Covariance, survey: Survey, support: np.ndarray, k: int) -> str:
    """What the search that chose `support` could have missed, for its user; "" where there is no doubt."""
    if survey.pool is None or covariance.size <= most_in_pairs(covariance):
        return ""
    chosen = covariance.take(support)
    if _is_strong(chosen, survey, select(chosen, np.arange(len(support)), k)):
        return ""
    return (
        f"With {covariance.size:,} variables it would take too long to compare every pair, so only likely "
        "pairs were compared. The answer is weak enough that a small module could have beaten it unseen: "
        "one with fewer than about 10 members, or with correlations below about "
        f"{max(survey.chance, FAINT):.2f}. To have every pair compared, keep at most "
        f"{most_in_pairs(covariance):,} variables."
    )


def _is_strong(covariance: Covariance, survey: Survey, answer: Selection) -> bool:
    """Whether a module outside the pool could beat `answer` only by correlations that would have stood out.

    A module explains about its correlation times the variance of each member.
    """
    explained = merits(covariance, answer)[0]
    weakest = np.min(explained[largest(explained, len(answer.support))])
    return bool(weakest > survey.chance * survey.quiet_variance)
