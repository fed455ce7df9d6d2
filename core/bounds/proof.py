"""A tighter ceiling than the quick ones, for the cost of some ten fits. docs/proof.md has the argument."""

from dataclasses import dataclass, replace

import numpy as np

from ..base import progress
from ..base.subspace import largest
from ..base.threads import single_threaded
from ..covariance.forms import Covariance
from ..stages.selection import merits, select
from . import stand_ins
from .stand_ins import largest_sums

LARGEST_POOL = 3000
MOST_DIRECTIONS = 256
WORTHWHILE = 1.005  # a ceiling is searched for only if it could be lower by this factor
NEGLIGIBLE = 1e-9  # of the largest eigenvalue
ROUNDING = 1e-9  # of a ceiling; a thousand times what double precision can lose at these sizes


@dataclass(frozen=True, eq=False)
class Pool:
    """The variables that could matter, in units in which the best selection found explains ŝ.

    matrix: their covariance, positive semidefinite.
    others: the variances of the rest, which count as if they were explained in full.
    found: the covariance of that selection.
    """

    matrix: np.ndarray
    others: np.ndarray
    found: np.ndarray
    k: int

    def squared(self) -> "Pool":
        """The problem of the vectors fᵢ ⊗ fᵢ/σᵢ, which have the same lengths and more distinct directions.

        If P explains eᵢ of variable i, then P ⊗ P explains eᵢ²/σᵢ² of these, in k(k + 1)/2 dimensions.
        """
        k = self.k * (self.k + 1) // 2
        return replace(self, matrix=_squared(self.matrix), found=_squared(self.found), k=k)

    def floor(self) -> float:
        """`ceilings` cannot be lower than this at ŝ."""
        return max(np.linalg.eigvalsh(self.found)[-self.k :].sum(), self.others[: len(self.found)].sum())

    def ceilings(self) -> np.ndarray:
        """For every size, and closest at ŝ."""
        factor, remainder = _factor(self.matrix)
        sparsity = len(self.found)
        best = stand_ins.search(factor, self.k, sparsity, self.others[:sparsity])
        return stand_ins.ceilings(factor, best, self.k, self.others) + self.k * remainder


def prove(covariance: Covariance, support: np.ndarray, k: int, known: float) -> float:
    """A ceiling on the variance that k components explain on as many variables as `support` has.

    support: the best selection found. It guides the search, and the ceiling holds whatever it is.
    known: a ceiling that is proved already. The result is never above it.
    """
    return min(known, float(proved_ceilings(covariance, support, k, known)[len(support) - 1]))


def proved_ceilings(covariance: Covariance, support: np.ndarray, k: int, known: float) -> np.ndarray:
    """What the same search proves for each size from 1 to d; it is closest near that of `support`."""
    sparsity, lift = len(support), k * covariance.shift
    variances = largest_sums(covariance.diagonal + covariance.shift)
    with single_threaded():
        selection = select(covariance, support, k)
        ceilings, found = variances, selection.variance + lift

        def could_gain(floor: float) -> bool:
            return 0 < floor * WORTHWHILE < min(known + lift, ceilings[sparsity - 1])

        if could_gain(found):
            unit = found / sparsity
            pool = _pool(covariance, support, k, merits(covariance, selection)[0][support].min(), unit)
            if could_gain(unit * pool.floor()):
                ceilings = np.minimum(ceilings, unit * pool.ceilings())
            # By Cauchy and Schwarz, (Σ eᵢ)² ≤ Σ σᵢ² · Σ eᵢ²/σᵢ².
            squared = pool.squared()
            if could_gain(np.sqrt(variances[sparsity - 1] * unit * squared.floor())):
                ceilings = np.minimum(ceilings, np.sqrt(variances * unit * squared.ceilings()))
    return ceilings * (1 + ROUNDING) - lift


def _pool(covariance: Covariance, support: np.ndarray, k: int, least_explained: float, unit: float) -> Pool:
    """A variable with less variance than is explained of every selected one cannot compete with them."""
    variances = covariance.diagonal + covariance.shift
    size = int(np.clip(np.count_nonzero(variances >= least_explained), 1, LARGEST_POOL))
    members = largest(variances, size)

    def block(positions: np.ndarray) -> np.ndarray:
        progress.report(stand_ins.TASK, 0)
        return (covariance.block(positions) + covariance.shift * np.eye(len(positions))) / unit

    return Pool(block(members), np.sort(np.delete(variances, members))[::-1] / unit, block(support), k)


def _factor(matrix: np.ndarray) -> tuple[np.ndarray, float]:
    """F with few columns and c ≥ 0 such that matrix ⪯ FFᵀ + cI, so k components gain at most kc on FFᵀ."""
    progress.report(stand_ins.TASK, 0)
    values, vectors = np.linalg.eigh(matrix)  # unlike SciPy's, it lets other threads run meanwhile
    kept = int(np.clip(np.count_nonzero(values > NEGLIGIBLE * values[-1]), 1, MOST_DIRECTIONS))
    remainder = float(values[:-kept].max(initial=0))
    return vectors[:, -kept:] * np.sqrt(np.maximum(values[-kept:] - remainder, 0)), remainder


def _squared(matrix: np.ndarray) -> np.ndarray:
    spread = np.sqrt(np.where(matrix.diagonal() > 0, matrix.diagonal(), np.inf))
    return matrix * (matrix / spread / spread[:, None])
