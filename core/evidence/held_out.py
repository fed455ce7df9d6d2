"""How many variables to keep: the variance that selections explain in samples they have not seen."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..base import progress
from ..base.subspace import largest
from ..covariance.estimators import column_squares
from ..covariance.facts import Facts
from ..covariance.forms import Covariance
from ..covariance.kendall import kendall_matrix
from ..stages.coverage import survey_for
from ..stages.polish import Effort, quick_selection
from ..stages.selection import Selection, resized, select
from .observations import Observations
from .repeat import repeat

FOLDS = 5
GROWTH = 1.15
MOST_KEPT = 500
MOST_RESTARTED = 100
RESTART_EVERY = 4
EFFORT = Effort(starts=8, rounds=2, finalists=1)
FLAT_STRETCH = 1.25


@dataclass(frozen=True, eq=False)
class HeldOutCurve:
    """shares: folds × sizes, the share of the held-out variance that each selection explains."""

    sizes: np.ndarray
    shares: np.ndarray

    @property
    def mean(self) -> np.ndarray:
        return self.shares.mean(axis=0)

    @property
    def error(self) -> np.ndarray:
        """The standard error of each size's shortfall from the best size.

        Folds differ far more from each other than sizes do, so the error of the shares themselves would
        hide real gains. Comparing sizes within each fold cancels that.
        """
        shortfall = self.shares[:, [self.mean.argmax()]] - self.shares
        return shortfall.std(axis=0, ddof=1) / np.sqrt(len(shortfall))

    @property
    def choice(self) -> int | None:
        """The least size within one standard error of the best; None if no flat stretch follows it."""
        size = int(self.sizes[np.argmax(self.mean + self.error >= self.mean.max() * (1 - 1e-9))])
        return size if size * FLAT_STRETCH <= self.sizes[-1] else None

    def reaching(self, fraction: float) -> int:
        """The least size that explains this fraction of what the best size does."""
        return int(self.sizes[np.argmax(self.mean >= fraction * self.mean.max())])


def held_out_curve(observations: Observations, k: int, rng: np.random.Generator) -> HeldOutCurve:
    """Select from scratch without each fold in turn, at sizes from k up, and score on that fold."""
    n, d = observations.values.shape
    sizes = _sizes(k, min(d, max(MOST_KEPT, 2 * k)))

    def scores(fold: np.ndarray) -> list[float]:
        training = np.delete(np.arange(n), fold)
        covariance = observations.covariance(training)
        score = _scorer(observations, training, fold, covariance.diagonal > 0)
        return [score(selection) for selection in _path(covariance, k, sizes)]

    shares = repeat(scores, observations.folds(FOLDS, rng), "Testing on held-out samples")
    return HeldOutCurve(sizes, np.array(shares))


def _sizes(least: int, most: int) -> np.ndarray:
    steps = int(np.ceil(np.log(most / least) / np.log(GROWTH)))
    return np.unique(np.geomspace(least, most, steps + 1).round().astype(int))


def _path(covariance: Covariance, k: int, sizes: np.ndarray) -> list[Selection]:
    """A selection of each size: grown from the last, with restarts now and then, or cut from the next."""
    surveyed = survey_for(Facts(covariance), k, int(np.median(sizes)))
    path = [select(covariance, largest(covariance.diagonal, k), k)]
    for step, size in enumerate(progress.track(sizes[1:], "Trying each size")):
        grown = resized(covariance, path[-1], size)
        if step % RESTART_EVERY == 0 and size <= MOST_RESTARTED:
            grown = quick_selection(covariance, surveyed, k, size, grown, EFFORT)
        path.append(grown)
    for step in reversed(range(1, len(sizes) - 1)):
        if (cut := resized(covariance, path[step + 1], sizes[step])).beats(path[step]):
            path[step] = cut
    return path


def _scorer(
    observations: Observations, training: np.ndarray, fold: np.ndarray, varies: np.ndarray
) -> Callable[[Selection], float]:
    """The share of the fold's variance that a selection explains, in the training rows' centre and scale."""
    held_out = observations.values[fold]
    if observations.estimator == "kendall":
        matrix = kendall_matrix(held_out)
        trace = matrix.trace() or 1.0
        return lambda found: (
            np.vdot(found.loadings, matrix[np.ix_(found.support, found.support)] @ found.loadings) / trace
        )
    seen = observations.values[training]
    centre = seen.mean(axis=0, dtype=float) if observations.center else np.zeros(len(varies))
    weights = np.ones(len(varies))
    if observations.scale:
        weights = 1 / np.sqrt(np.where(varies, column_squares(seen, centre) / len(training), np.inf))
    total = column_squares(held_out, centre) @ weights**2 or 1.0

    def score(found: Selection) -> float:
        columns = held_out[:, found.support] - centre[found.support]
        return float(np.square(columns * weights[found.support] @ found.loadings).sum() / total)

    return score
