"""One pass over Σ̂, a few rows at a time, for each variable's strongest covariances with the others.

It chooses the working set, seeds the polish stage and gives the row-wise bound.
"""

from dataclasses import dataclass

import numpy as np

from ..base import progress
from .forms import Covariance

NEIGHBOURS = 64
ENTRIES_AT_ONCE = 4_000_000
FEWEST_ROWS_AT_ONCE = 256
RIVALS = 200
POWER_STEPS = 4
MOST_WORK = 4e11  # n·d² multiply-adds, some ten seconds
FEWEST_SKETCH_ROWS = 500


@dataclass(frozen=True, eq=False)
class Survey:
    """squares: row i holds the largest (Σ̂ᵢⱼ/unit)² over j ≠ i, descending.
    error: no entry of Σ̂ was off by more than error·σᵢσⱼ; infinite if the samples were sketched.
    quiet_variance: variables of this variance or less were left out, and their covariances count as 0.
    """

    squares: np.ndarray
    variances: np.ndarray
    unit: float
    error: float
    quiet_variance: float

    def strength(self, neighbours: int) -> np.ndarray:
        """How much each variable moves with itself and its closest `neighbours`."""
        return (self.variances / self.unit) ** 2 + self.squares[:, :neighbours].sum(axis=1, dtype=float)

    def most_in_rows(self, count: int) -> np.ndarray:
        """For each row, a ceiling on the sum of `count` of its (Σ̂ᵢⱼ/unit)², the unseen ones included."""
        variances, quiet = self.variances / self.unit, self.quiet_variance / self.unit
        # Σ̂ᵢⱼ² ≤ σᵢ²σⱼ², and entries beyond the last one kept are no larger than it.
        seen = np.maximum(self.squares[:, :count], (variances * quiet)[:, None])
        sums = seen.sum(axis=1) + (count - seen.shape[1]) * seen[:, -1:].sum(axis=1)
        return np.where(variances > quiet, sums, variances * np.sort(variances)[::-1][:count].sum())

    @property
    def largest_covariance(self) -> float:
        return float(np.sqrt(self.squares.max(initial=0))) * self.unit


def survey(covariance: Covariance) -> Survey:
    variances, unit = covariance.diagonal, float(covariance.diagonal.max())
    audible = variances >= _least_useful_variance(covariance)
    loud, quiet_variance = np.flatnonzero(audible), float(variances[~audible].max(initial=0))
    surveyed, d = covariance if audible.all() else covariance.take(loud), len(loud)
    terms = min(covariance.terms, max(FEWEST_SKETCH_ROWS, int(MOST_WORK / d**2)))
    rough = surveyed.rough(unit, terms)
    kept = min(NEIGHBOURS, d - 1)
    squares = np.zeros((covariance.size, kept), np.float32)
    height = max(FEWEST_ROWS_AT_ONCE, ENTRIES_AT_ONCE // d)
    for start in progress.track(range(0, d, height), "Finding what moves together"):
        rows = slice(start, start + height)
        entries = rough.rows(rows)
        np.square(entries, out=entries)
        np.fill_diagonal(entries[:, rows], 0)
        squares[loud[rows]] = _largest_in_rows(entries, kept)
    error = np.inf if terms < covariance.terms else (terms + 4) * float(np.finfo(np.float32).eps)
    return Survey(squares, variances, unit, error, quiet_variance)


def _least_useful_variance(covariance: Covariance) -> float:
    """A rough first component explains this much of each of RIVALS variables: quieter ones cannot compete.

    On standardised data, or where nothing moves together, none is that quiet.
    """
    if not covariance.terms or covariance.size <= RIVALS:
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
    return np.sort(entries)[:, : -count - 1 : -1]


def shortlist(size: int, *scores: np.ndarray) -> np.ndarray:
    """`size` sorted positions, taken in turn from the top of each ranking."""
    in_turn = np.column_stack([np.argsort(-score, kind="stable")[:size] for score in scores]).ravel()
    first_seen = np.sort(np.unique(in_turn, return_index=True)[1])
    return np.sort(in_turn[first_seen[:size]])
