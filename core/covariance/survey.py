"""One pass over Σ̂, a few rows at a time, for each variable's strongest covariances with the others.

It chooses the working set, seeds the polish stage and gives the row-wise bound. Of wide data it may cover
a pool of variables only.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..base import progress
from .forms import Covariance
from .pool import is_standardised, pool

NEIGHBOURS = 64
ENTRIES_AT_ONCE = 4_000_000
FEWEST_ROWS_AT_ONCE = 256
RIVALS = 200
POWER_STEPS = 4
MOST_WORK = 4e11  # n·d² multiply-adds, some ten seconds
FEWEST_SKETCH_ROWS = 500
WIDE = 5000  # up to this many variables, every pair costs no more than a pool would
MOST_PAIR_WORK = 3e12  # about half a minute
RANKING = 200  # ranking a covariance costs as much as this many of its terms


@dataclass(frozen=True, eq=False)
class Survey:
    """squares: row i holds the largest (Σ̂ᵢⱼ/unit)² over j ≠ i, descending.
    error: no entry of Σ̂ was off by more than error·σᵢσⱼ; infinite if the samples were sketched.
    quiet_variance: no variable that was left out has more variance. Their covariances count as 0.
    pool: the variables that were surveyed, if others that could matter were left out; otherwise None.
    chance: about the largest correlation that chance alone gave among those that the pool was chosen from.
    """

    squares: np.ndarray
    variances: np.ndarray
    unit: float
    error: float
    quiet_variance: float
    pool: np.ndarray | None = None
    chance: float = 0.0

    def strength(self, neighbours: int) -> np.ndarray:
        """How much each variable moves with itself and its closest `neighbours`."""
        strength = (self.variances / self.unit) ** 2
        surveyed = slice(None) if self.pool is None else self.pool
        strength[surveyed] += self.squares[surveyed, :neighbours].sum(axis=1, dtype=float)
        return strength

    def most_in_rows(self, count: int) -> np.ndarray:
        """For each row, a ceiling on the sum of `count` of its (Σ̂ᵢⱼ/unit)², the unseen ones included."""
        variances, quiet = self.variances / self.unit, self.quiet_variance / self.unit
        loud = variances > quiet
        # Σ̂ᵢⱼ² ≤ σᵢ²σⱼ², and entries beyond the last one kept are no larger than it.
        most = variances * np.sort(variances)[::-1][:count].sum()
        seen = np.maximum(self.squares[loud, :count], (variances[loud] * quiet)[:, None])
        most[loud] = seen.sum(axis=1) + (count - seen.shape[1]) * seen[:, -1:].sum(axis=1)
        return most

    @property
    def largest_covariance(self) -> float:
        return float(np.sqrt(self.squares[:, :1].max(initial=0))) * self.unit

    def searched(self, support: np.ndarray, sparsity: int) -> np.ndarray:
        """The variables that a search from `support` keeps to: the pool, if that leaves a choice."""
        if self.pool is None or 2 * sparsity > len(self.pool):
            return np.arange(len(self.variances))
        return np.union1d(self.pool, support)

    def take(self, variables: np.ndarray) -> "Survey":
        """To guide a search among these `variables` as if there were no others."""
        return replace(self, squares=self.squares[variables], variances=self.variances[variables], pool=None)


def quick_survey(covariance: Covariance) -> Survey:
    """Of every pair that could matter, or of a pool where they are many: its time grows only as d does."""
    return _survey(covariance, WIDE, thorough=False)


def survey(covariance: Covariance) -> Survey:
    """Of every pair that could matter; where that would take too long, of a pool that is chosen with care."""
    return _survey(covariance, most_in_pairs(covariance), thorough=True)


def most_in_pairs(covariance: Covariance) -> int:
    """Of how many variables, in whole thousands, every pair may be compared."""
    return int(np.sqrt(MOST_PAIR_WORK / (_fewest_terms(covariance) + RANKING))) // 1000 * 1000


def _fewest_terms(covariance: Covariance) -> int:
    return min(covariance.terms, FEWEST_SKETCH_ROWS)


def _survey(covariance: Covariance, most: int, thorough: bool) -> Survey:
    d, terms = covariance.size, _fewest_terms(covariance)
    loud = np.flatnonzero(covariance.diagonal >= _least_useful_variance(covariance))
    if len(loud) <= most or (factor := covariance.rough_factor(covariance.diagonal.max(), terms)) is None:
        return _among(covariance, loud)
    chosen = pool(factor, thorough)
    # Each of the d² pairs passes r by chance about (1 − r²)^(n/2) of the time.
    return replace(_among(covariance, chosen), pool=chosen, chance=(1 - d ** (-4 / terms)) ** 0.5)


def _among(covariance: Covariance, chosen: np.ndarray) -> Survey:
    variances, unit, d = covariance.diagonal, float(covariance.diagonal.max()), len(chosen)
    terms = min(covariance.terms, max(FEWEST_SKETCH_ROWS, int(MOST_WORK / d**2)))
    rough = (covariance if d == covariance.size else covariance.take(chosen)).rough(unit, terms)
    kept = min(NEIGHBOURS, d - 1)
    squares = np.zeros((covariance.size, kept), np.float32)
    height = max(FEWEST_ROWS_AT_ONCE, ENTRIES_AT_ONCE // d)
    for start in progress.track(range(0, d, height), "Finding what moves together"):
        rows = slice(start, start + height)
        entries = rough.rows(rows)
        np.square(entries, out=entries)
        np.fill_diagonal(entries[:, rows], 0)
        squares[chosen[rows]] = _largest_in_rows(entries, kept)
    error = np.inf if terms < covariance.terms else (terms + 4) * float(np.finfo(np.float32).eps)
    return Survey(squares, variances, unit, error, float(np.delete(variances, chosen).max(initial=0)))


def _least_useful_variance(covariance: Covariance) -> float:
    """A rough first component explains this much of each of RIVALS variables: quieter ones cannot compete.

    On standardised data, or where nothing moves together, none is that quiet.
    """
    if not covariance.terms or covariance.size <= RIVALS or is_standardised(covariance.diagonal):
        return 0.0
    direction = covariance.diagonal[:, None]
    for _ in range(POWER_STEPS):
        previous = direction / (np.abs(direction).max() or 1)
        direction = covariance.multiply(previous)
    if (variance := np.vdot(previous, direction)) <= 1e-9 * covariance.diagonal.max():
        return 0.0
    explained = np.minimum(direction[:, 0] ** 2 / variance, covariance.diagonal)
    return float(np.partition(explained, -RIVALS)[-RIVALS])


def _largest_in_rows(entries: np.ndarray, count: int) -> np.ndarray:
    """Descending. They all lie in the `count` groups of columns that have the largest maxima."""
    height, width = entries.shape
    if count and (depth := int(np.sqrt(width / count))) > 4:
        whole = width // depth * depth
        groups = entries[:, :whole].reshape(height, depth, -1)
        best = np.argpartition(groups.max(axis=1), -count)[:, -count:]
        members = groups[np.arange(height)[:, None], :, best]
        entries = np.hstack([members.reshape(height, -1), entries[:, whole:]])
    return np.sort(np.partition(entries, -count)[:, entries.shape[1] - count :])[:, ::-1]
