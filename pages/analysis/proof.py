"""The proved ceiling of an analysis. It costs many fits, so a page asks for it last."""

from collections.abc import Hashable
from math import floor

import numpy as np

from tighten.bounds.proof import ceiling_curve

from . import cardinality
from .analysis import Analysis


def ceiling(analysis: Analysis) -> float:
    """No list of this length explains a larger share of the variance. Slow, and then remembered.

    It reports to `progress`, whose listener can stop it.
    """
    analysis.remember(_key(analysis), lambda: analysis.solver.proved(analysis.fit).upper_bound)
    return ceiling_so_far(analysis)


def is_proved(analysis: Analysis) -> bool:
    """Whether `ceiling` would answer at once."""
    return analysis.recall(_key(analysis)) is not None


def ceiling_so_far(analysis: Analysis) -> float:
    """The `ceiling` if it is there, and otherwise the fit's quick one. Never slow."""
    fit, proved = analysis.fit, analysis.recall(_key(analysis))
    if proved is None:
        return fit.upper_bound
    return max(fit.explained, min(fit.upper_bound, proved))


def share_of_best(analysis: Analysis) -> int:
    """The fit as a percentage of `ceiling_so_far`, rounded down so that "at least" holds."""
    return floor(100 * analysis.fit.explained / ceiling_so_far(analysis) + 1e-7)


def ceilings(analysis: Analysis) -> np.ndarray:
    """A ceiling for each size of `cardinality.curve`."""
    found, solver, k = cardinality.curve(analysis), analysis.solver, analysis.settings.k
    supports = [selection.support for selection in found]
    variances = analysis.remember(
        ("ceilings", analysis.fit), lambda: ceiling_curve(solver.covariance, supports, k)
    )
    shares = np.minimum(variances / solver.covariance.trace, solver.dense_share(k))
    # The fit's own proof holds for every shorter list too.
    is_within = np.array([len(support) <= len(analysis.fit.support) for support in supports])
    shares[is_within] = np.minimum(shares[is_within], ceiling(analysis))
    return np.maximum(shares, [selection.variance / solver.covariance.trace for selection in found])


def _key(analysis: Analysis) -> Hashable:
    """A move of ρ or β that ends on the same list needs no new proof."""
    return "ceiling", analysis.settings.k, analysis.fit.support.tobytes()
