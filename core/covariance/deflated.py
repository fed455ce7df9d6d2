"""What is left of a covariance once some scores are regressed out of every variable. Nothing is copied."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.subspace import row_weights
from .operators import Covariance

ROWS_AT_ONCE = 4000

Index = np.ndarray | slice


class Scores(NamedTuple):
    """Weighted sums of some `members` of the `whole` covariance, a column of `weights` for each."""

    whole: Covariance
    members: np.ndarray
    weights: np.ndarray


class DeflatedCovariance(Covariance):
    """Σ̂ − WWᵀ among the variables that are `free`, and zero in the rows and columns of the others.

    update: W, whose columns are every variable's covariance with uncorrelated scores of unit variance.
    scores: how those scores are made, which stays the same when only some variables are taken.
    """

    def __init__(self, base: Covariance, update: np.ndarray, free: np.ndarray, scores: Scores) -> None:
        self.base, self.update, self.free, self.scores = base, update, free, scores
        self.diagonal = np.maximum(base.diagonal - row_weights(update), 0) * free
        self.n_samples, self.shift, self.terms = base.n_samples, base.shift, base.terms

    @classmethod
    def of(cls, base: Covariance) -> DeflatedCovariance:
        """With nothing taken out yet."""
        no_scores = Scores(base, np.empty(0, int), np.empty((0, 0)))
        return cls(base, np.empty((base.size, 0)), np.ones(base.size, bool), no_scores)

    def without(self, members: np.ndarray, loadings: np.ndarray) -> DeflatedCovariance:
        """Less the score that these `members` make, which are then no longer free."""
        overlap = loadings @ self.update[members]
        product = self.base.multiply(loadings[:, None], members)[:, 0] - self.update @ overlap
        # With the shift, what is left of an indefinite Σ̂ needs no larger shift than Σ̂ did.
        spread = np.sqrt(loadings @ product[members] + self.shift)
        whole, used, earlier = self.scores
        latest = np.concatenate([-earlier @ overlap, loadings]) / spread
        weights = np.column_stack([np.vstack([earlier, np.zeros((len(members), len(overlap)))]), latest])
        free = self.free.copy()
        free[members] = False
        scores = Scores(whole, np.concatenate([used, members]), weights)
        return DeflatedCovariance(self.base, np.column_stack([self.update, product / spread]), free, scores)

    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        vectors = vectors * self.free[support, None]
        product = self.base.multiply(vectors, support) - self.update @ (self.update[support].T @ vectors)
        return product * self.free[:, None]

    def take(self, support: np.ndarray) -> DeflatedCovariance:
        return DeflatedCovariance(
            self.base.take(support), self.update[support], self.free[support], self.scores
        )

    def to_matrix(self) -> np.ndarray:
        return self.block(np.arange(self.size))

    def block(self, support: np.ndarray) -> np.ndarray:
        return self._deflated(self.base.block(support), support, support)

    def rows(self, rows: np.ndarray | slice) -> np.ndarray:
        return self._deflated(self.base.rows(rows), rows, slice(None))

    def rough_factor(self, unit: float, terms: int) -> np.ndarray | None:
        factor = self.base.rough_factor(unit, terms)
        if factor is None or not len(self.scores.members):
            return factor
        whole, members, weights = self.scores
        scores = (weights.T @ whole.take(members).rough_factor(unit, terms)).astype(factor.dtype)
        for start in range(0, self.size, ROWS_AT_ONCE):
            rows = slice(start, start + ROWS_AT_ONCE)
            factor[rows] -= self.update[rows].astype(factor.dtype) @ scores
        factor[~self.free] = 0
        return factor

    def _deflated(self, entries: np.ndarray, rows: Index, columns: Index) -> np.ndarray:
        """Overwrites `entries`, which are Σ̂'s."""
        entries -= self.update[rows] @ self.update[columns].T
        entries[~self.free[rows]] = 0
        entries[:, ~self.free[columns]] = 0
        return entries
