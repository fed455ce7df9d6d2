"""One pass over Σ̂, a few rows at a time, for each variable's strongest covariances with the others.

It chooses the working set, seeds the polish stage and gives the row-wise bound. Where the variables are too
many to compare every pair, it covers only those that `choose_candidates` picks.
"""

from dataclasses import dataclass, replace

import numpy as np

from ..base import progress
from .candidates import choose_candidates, is_standardised
from .operators import Covariance

NEIGHBOURS = 64  # the most entries that are kept for each row
ENTRIES_AT_ONCE = 4_000_000
MIN_ROWS_AT_ONCE = 256
MIN_SCREENED = 200  # variables, however small their variance
POWER_STEPS = 4
MAX_WORK = 4e11  # n·d² multiply-adds, some ten seconds
MIN_SKETCH_ROWS = 500
WIDE = 5000  # up to this many variables, every pair costs no more than a set of candidates would
MAX_PAIR_WORK = 3e12  # about half a minute
RANKING_WORK = 200  # ranking a covariance costs as much as this many of its terms


@dataclass(frozen=True, eq=False)
class Screening:
    """Each variable's largest covariances with the others.

    squares: row i holds the largest (Σ̂ᵢⱼ/unit)² over j ≠ i, descending.
    error: no entry of Σ̂ was off by more than error·σᵢσⱼ; infinite if the samples were sketched.
    excluded_variance: no variable that was left out has more variance. Their covariances count as 0.
    candidates: the variables that were screened, if others that could matter were left out; otherwise None.
    chance: about the largest correlation that chance alone gives among all the variables.
    """

    squares: np.ndarray
    variances: np.ndarray
    unit: float
    error: float
    excluded_variance: float
    candidates: np.ndarray | None = None
    chance: float = 0.0

    def strength(self, neighbours: int) -> np.ndarray:
        """Each variable's squared variance plus its `neighbours` largest squared covariances, in units."""
        strength = (self.variances / self.unit) ** 2
        screened = slice(None) if self.candidates is None else self.candidates
        strength[screened] += self.squares[screened, :neighbours].sum(axis=1, dtype=float)
        return strength

    def absolute_row_sums(self, neighbours: int) -> np.ndarray:
        """Each variable's variance plus its `neighbours` largest absolute covariances, as far as screened.

        Entries beyond those that were kept count as much as the last one.
        """
        sizes = np.sqrt(self.squares[:, :neighbours], dtype=float)
        beyond = (neighbours - sizes.shape[1]) * sizes[:, -1:].sum(axis=1)
        return self.variances + self.unit * (sizes.sum(axis=1) + beyond)

    def row_sum_bounds(self, count: int) -> np.ndarray:
        """For each row, a ceiling on the sum of `count` of its (Σ̂ᵢⱼ/unit)², the unseen ones included."""
        variances, excluded = self.variances / self.unit, self.excluded_variance / self.unit
        # An indefinite Σ̂ is screened whole, as there a variable without variance can have covariances.
        included = (variances > excluded) | (excluded == 0)
        # Σ̂ᵢⱼ² ≤ σᵢ²σⱼ², and entries beyond the last one kept are no larger than it.
        most = variances * np.sort(variances)[::-1][:count].sum()
        seen = np.maximum(self.squares[included, :count], (variances[included] * excluded)[:, None])
        most[included] = seen.sum(axis=1) + (count - seen.shape[1]) * seen[:, -1:].sum(axis=1)
        return most

    @property
    def largest_covariance(self) -> float:
        return float(np.sqrt(self.squares[:, :1].max(initial=0))) * self.unit

    def searched(self, support: np.ndarray, sparsity: int) -> np.ndarray:
        """The variables that a search from `support` keeps to: the candidate set, if that leaves a choice."""
        if self.candidates is None or 2 * sparsity > len(self.candidates):
            return np.arange(len(self.variances))
        return np.union1d(self.candidates, support)

    def take(self, variables: np.ndarray) -> "Screening":
        """To guide a search among these `variables` as if there were no others."""
        return replace(
            self, squares=self.squares[variables], variances=self.variances[variables], candidates=None
        )


def quick_screen(covariance: Covariance, neighbours: int = NEIGHBOURS) -> Screening:
    """Of every pair that could matter, or of candidates where those are many: its time is linear in d."""
    return _screen(covariance, WIDE, neighbours, thorough=False)


def screen(covariance: Covariance, neighbours: int = NEIGHBOURS) -> Screening:
    """Of every pair that could matter; where that would take too long, of carefully chosen candidates."""
    return _screen(covariance, max_all_pairs(covariance), neighbours, thorough=True)


def max_all_pairs(covariance: Covariance) -> int:
    """Of how many variables, in whole thousands, every pair may be compared."""
    return int(np.sqrt(MAX_PAIR_WORK / (_sketch_terms(covariance) + RANKING_WORK))) // 1000 * 1000


def _sketch_terms(covariance: Covariance) -> int:
    return min(covariance.terms, MIN_SKETCH_ROWS)


def _screen(covariance: Covariance, most: int, neighbours: int, thorough: bool) -> Screening:
    """Of all useful variables if they are no more than `most`, and otherwise of candidates."""
    d, terms = covariance.size, _sketch_terms(covariance)
    included = np.flatnonzero(covariance.diagonal >= _min_useful_variance(covariance))
    if len(included) <= most or (factor := covariance.rough_factor(covariance.diagonal.max(), terms)) is None:
        return _screen_among(covariance, included, neighbours)
    chosen = choose_candidates(factor, thorough)
    # Each of the d² pairs passes r by chance about (1 − r²)^(n/2) of the time.
    return replace(
        _screen_among(covariance, chosen, neighbours),
        candidates=chosen,
        chance=(1 - d ** (-4 / terms)) ** 0.5,
    )


def _screen_among(covariance: Covariance, chosen: np.ndarray, neighbours: int) -> Screening:
    """Compare every pair of the `chosen` variables; on a sketch of the samples if those are too many."""
    variances, unit, d = covariance.diagonal, float(covariance.diagonal.max()), len(chosen)
    terms = min(covariance.terms, max(MIN_SKETCH_ROWS, int(MAX_WORK / d**2)))
    rough = (covariance if d == covariance.size else covariance.take(chosen)).rough(unit, terms)
    kept = min(neighbours, NEIGHBOURS, d - 1)
    squares = np.zeros((covariance.size, kept), np.float32)
    height = max(MIN_ROWS_AT_ONCE, ENTRIES_AT_ONCE // d)
    for start in progress.track(range(0, d, height), "Finding what moves together"):
        rows = slice(start, start + height)
        entries = rough.rows(rows)
        np.square(entries, out=entries)
        np.fill_diagonal(entries[:, rows], 0)
        squares[chosen[rows]] = _largest_in_rows(entries, kept)
    error = np.inf if terms < covariance.terms else (terms + 4) * float(np.finfo(np.float32).eps)
    excluded = float(np.delete(variances, chosen).max()) if d < covariance.size else 0.0
    return Screening(squares, variances, unit, error, excluded)


def _min_useful_variance(covariance: Covariance) -> float:
    """The variance below which a variable is not screened; 0 for standardised or uncorrelated data.

    A rough first component explains this much of each of MIN_SCREENED variables, so one with less variance
    in all is unlikely to be chosen before them.
    """
    if not covariance.terms or covariance.size <= MIN_SCREENED or is_standardised(covariance.diagonal):
        return 0.0
    direction = covariance.diagonal[:, None]
    for _ in range(POWER_STEPS):
        previous = direction / (np.abs(direction).max() or 1)
        direction = covariance.multiply(previous)
    if (variance := np.vdot(previous, direction)) <= 1e-9 * covariance.diagonal.max():
        return 0.0
    explained = np.minimum(direction[:, 0] ** 2 / variance, covariance.diagonal)
    return float(np.partition(explained, -MIN_SCREENED)[-MIN_SCREENED])


def _largest_in_rows(entries: np.ndarray, count: int) -> np.ndarray:
    """Each row's `count` largest values, descending. It reorders `entries`, which are float32 squares."""
    ranked = entries.view(np.int32)  # floats that are not negative sort as their bits do, which is quicker
    ranked.partition(-count)
    return np.sort(ranked[:, ranked.shape[1] - count :]).view(np.float32)[:, ::-1]
