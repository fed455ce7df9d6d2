"""One pass over Σ̂, a few rows at a time, for each variable's strongest covariances with the others.

It chooses the working set, seeds the polish stage and gives the row-wise bound.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from . import progress
from .covariance import Covariance, DenseCovariance, SparseCovariance

NEIGHBOURS = 64
ENTRIES_AT_ONCE = 4_000_000
MOST_WORK = 4e11  # n·d² multiply-adds, some ten seconds
FEWEST_SKETCH_ROWS = 500


@dataclass(frozen=True, eq=False)
class Survey:
    """squares: row i holds the largest (Σ̂ᵢⱼ/unit)² over j ≠ i, descending.
    error: no entry of Σ̂ was off by more than error·σᵢσⱼ; infinite if the samples were sketched.
    """

    squares: np.ndarray
    variances: np.ndarray
    unit: float
    error: float

    def strength(self, neighbours: int) -> np.ndarray:
        """How much each variable moves with itself and its closest `neighbours`."""
        return (self.variances / self.unit) ** 2 + self.squares[:, :neighbours].sum(axis=1, dtype=float)

    @property
    def largest_covariance(self) -> float:
        return float(np.sqrt(self.squares.max(initial=0))) * self.unit


def survey(covariance: Covariance) -> Survey:
    d, unit = covariance.size, float(covariance.diagonal.max())
    factor = _factor(covariance, unit)
    kept = min(NEIGHBOURS, d - 1)
    squares = np.empty((d, kept), np.float32)
    height = max(64, ENTRIES_AT_ONCE // d)
    for start in progress.track(range(0, d, height), "Finding what moves together"):
        rows = slice(start, start + height)
        if factor is None:
            entries = (covariance.to_matrix()[rows] / unit).astype(np.float32)
        else:
            entries = factor[rows] @ factor.T
        np.square(entries, out=entries)
        np.fill_diagonal(entries[:, rows], 0)
        entries.partition(d - kept - 1, axis=1)
        squares[rows] = np.sort(entries[:, d - kept :], axis=1)[:, ::-1]
    terms = 0 if factor is None else factor.shape[1]
    sketched = 0 < terms < covariance.n_samples
    error = np.inf if sketched else (terms + 4) * float(np.finfo(np.float32).eps)
    return Survey(squares, covariance.diagonal, unit, error)


def _factor(covariance: Covariance, unit: float) -> np.ndarray | None:
    """F in single precision, with FFᵀ ≈ Σ̂/unit; None where Σ̂ itself is at hand.

    Where all pairs would take too long, the samples are added up in random groups with random signs
    (a CountSketch), which leaves every covariance unbiased.
    """
    if not isinstance(covariance, DenseCovariance | SparseCovariance):
        return None
    n = covariance.n_samples
    width = min(n, max(FEWEST_SKETCH_ROWS, int(MOST_WORK / covariance.size**2)))
    rng = np.random.default_rng(0)
    signs = rng.choice([-1.0, 1.0], n) / np.sqrt(unit)
    groups = (rng.permutation(n) % width).astype(np.int32)
    mixer = sparse.csr_array((signs, groups, np.arange(n + 1, dtype=np.int32)), (n, width))
    factor = np.empty((covariance.size, width), np.float32)
    for start in progress.track(range(0, covariance.size, 1000), "Finding what moves together"):
        rows = slice(start, start + 1000)
        mixed = covariance.factor[rows] @ mixer
        if isinstance(covariance, SparseCovariance):
            mixed = mixed.toarray() - np.outer(covariance.mean[rows], mixer.sum(axis=0) / np.sqrt(n))
        factor[rows] = mixed
    return factor


def shortlist(size: int, *scores: np.ndarray) -> np.ndarray:
    """`size` sorted positions, taken in turn from the top of each ranking."""
    in_turn = np.column_stack([np.argsort(-score, kind="stable")[:size] for score in scores]).ravel()
    first_seen = np.sort(np.unique(in_turn, return_index=True)[1])
    return np.sort(in_turn[first_seen[:size]])
