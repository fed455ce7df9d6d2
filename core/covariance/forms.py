"""A covariance as the solvers see it: multiply, take a block, diagonal.

Held as a matrix when it is small, and otherwise as the data themselves, dense or sparse.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from itertools import count as count_up

import numpy as np
from scipy import sparse

from ..base import progress
from ..base.subspace import leading_eigenpairs, orthonormalise, row_weights

LARGEST_MATRIX = 1000
LARGEST_DIRECT_SOLVE = 2000


class Covariance(ABC):
    """A symmetric d × d matrix Σ̂, estimated from `n_samples` rows.

    shift: what must be added to the diagonal to make Σ̂ positive semidefinite. It moves no eigenvector.
    """

    diagonal: np.ndarray
    n_samples: int
    shift: float = 0.0

    @property
    def size(self) -> int:
        return len(self.diagonal)

    @property
    def trace(self) -> float:
        return float(self.diagonal.sum())

    @abstractmethod
    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Σ̂[:, support] @ vectors."""

    @abstractmethod
    def take(self, support: np.ndarray) -> Covariance:
        """The covariance of these variables alone."""

    @abstractmethod
    def to_matrix(self) -> np.ndarray:
        """All of Σ̂. Only for few variables."""

    def block(self, support: np.ndarray) -> np.ndarray:
        return self.take(support).to_matrix()

    def leading(self, count: int, tolerance: float = 1e-8) -> tuple[np.ndarray, np.ndarray]:
        """The `count` largest eigenvalues, descending, and their vectors.

        Exact up to LARGEST_DIRECT_SOLVE variables; beyond that, by Lanczos to a relative `tolerance`.
        """
        if self.size <= max(LARGEST_DIRECT_SOLVE, 2 * count):
            return leading_eigenpairs(self.to_matrix(), count)
        from scipy.sparse.linalg import LinearOperator, eigsh

        products = count_up()
        unit = self.diagonal.max()  # ARPACK's tolerance is absolute for tiny eigenvalues

        def product(vector: np.ndarray) -> np.ndarray:
            progress.report("Finding the leading components", 1 - 0.98 ** next(products))
            return self.multiply(vector.reshape(-1, 1)) / unit

        operator = LinearOperator((self.size, self.size), product, dtype=float)
        start = np.random.default_rng(0).standard_normal(self.size)
        values, vectors = eigsh(operator, count, which="LA", v0=start, tol=tolerance)
        return values[::-1] * unit, vectors[:, ::-1]


class MatrixCovariance(Covariance):
    def __init__(self, matrix: np.ndarray, n_samples: int, shift: float = 0.0) -> None:
        self.matrix = matrix
        self.diagonal = matrix.diagonal()
        self.n_samples = n_samples
        self.shift = shift

    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        return self.matrix[support].T @ vectors

    def take(self, support: np.ndarray) -> MatrixCovariance:
        return MatrixCovariance(self.matrix[support][:, support], self.n_samples, self.shift)

    def to_matrix(self) -> np.ndarray:
        return self.matrix


class DenseCovariance(Covariance):
    """Σ̂ = FFᵀ, where F is d × n: the data centred, scaled, divided by √n and transposed."""

    def __init__(self, factor: np.ndarray) -> None:
        self.factor = factor
        self.diagonal = row_weights(factor)
        self.n_samples = factor.shape[1]

    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        return self.factor @ (self.factor[support].T @ vectors)

    def take(self, support: np.ndarray) -> DenseCovariance:
        return DenseCovariance(self.factor[support])

    def to_matrix(self) -> np.ndarray:
        return self.factor @ self.factor.T

    def leading(self, count: int, tolerance: float = 1e-8) -> tuple[np.ndarray, np.ndarray]:
        if not count <= self.n_samples <= min(self.size, LARGEST_DIRECT_SOLVE):
            return super().leading(count, tolerance)
        values, scores = leading_eigenpairs(self.factor.T @ self.factor, count)
        return values, orthonormalise(self.factor @ scores)


class SparseCovariance(Covariance):
    """Σ̂ = FFᵀ − mmᵀ, where F is d × n and sparse, and the mean m is never subtracted from it."""

    def __init__(self, factor: sparse.csr_array, mean: np.ndarray, diagonal: np.ndarray) -> None:
        self.factor = factor
        self.mean = mean
        self.diagonal = diagonal
        self.n_samples = factor.shape[1]

    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        chosen = self.factor if isinstance(support, slice) else self.factor[support]
        return self.factor @ (chosen.T @ vectors) - np.outer(self.mean, self.mean[support] @ vectors)

    def take(self, support: np.ndarray) -> SparseCovariance:
        return SparseCovariance(self.factor[support], self.mean[support], self.diagonal[support])

    def to_matrix(self) -> np.ndarray:
        return (self.factor @ self.factor.T).toarray() - np.outer(self.mean, self.mean)
