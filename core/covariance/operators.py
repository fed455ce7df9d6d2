"""A covariance as the solvers see it: multiply, take a block or some rows, diagonal.

Held as a matrix when it is small, and otherwise as the data themselves, dense or sparse.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from itertools import count as count_up

import numpy as np
from scipy import sparse

from ..base import progress
from ..base.subspace import leading_eigenpairs, orthonormalise, row_weights
from .lanczos import leading_by_lanczos
from .scaling import Scaling
from .sketch import count_sketch
from .values import Values, tiles

MAX_MATRIX_SIZE = 1000  # variables; of more, the data are kept in place of Σ̂
MAX_DIRECT_SOLVE = 2000  # variables; of more, eigenvalues are found iteratively
DENSE_AT_ONCE = 2_000_000  # cells
MIN_DENSITY = 0.05  # with this share of non-zeros, a dense product is quicker than a sparse one


class Covariance(ABC):
    """A symmetric d × d matrix Σ̂, estimated from `n_samples` rows.

    shift: what must be added to the diagonal to make Σ̂ positive semidefinite. It moves no eigenvector.
    terms: the multiplications that one entry costs; none where Σ̂ itself is at hand.
    eigenvalues: all of them, descending, where they happen to be known exactly.
    """

    diagonal: np.ndarray
    n_samples: int
    shift: float = 0.0
    terms: int = 0
    eigenvalues: np.ndarray | None = None

    @property
    def size(self) -> int:
        return len(self.diagonal)

    @cached_property
    def trace(self) -> float:
        return float(self.diagonal.sum())

    @property
    def is_solved_directly(self) -> bool:
        """Whether `leading` is exact. Otherwise its values may be too low, and can be no ceiling."""
        return self.size <= MAX_DIRECT_SOLVE

    @abstractmethod
    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        """Σ̂[:, support] @ vectors."""

    @abstractmethod
    def take(self, support: np.ndarray) -> Covariance:
        """The covariance of these variables alone."""

    @abstractmethod
    def to_matrix(self) -> np.ndarray:
        """All of Σ̂. Only for few variables."""

    def rows(self, rows: np.ndarray | slice) -> np.ndarray:
        """Σ̂[rows], as a new array."""
        chosen = np.arange(self.size)[rows]
        return self.multiply(np.eye(len(chosen)), chosen).T

    def rough_factor(self, unit: float, terms: int) -> np.ndarray | None:
        """A new F in single precision, with FFᵀ ≈ Σ̂/unit; None where Σ̂ is not held as data.

        With fewer `terms` (columns) than samples, it is only a sketch.
        """
        return None

    def rough(self, unit: float, terms: int) -> Covariance:
        """Σ̂/unit in single precision, to read many `rows` from."""
        if (factor := self.rough_factor(unit, terms)) is not None:
            return DenseCovariance(factor)
        return MatrixCovariance(in_single_precision(self.to_matrix(), unit), self.n_samples)

    def block(self, support: np.ndarray) -> np.ndarray:
        """Σ̂ on these rows and columns, as a new array."""
        return self.take(support).to_matrix()

    def leading(self, count: int, tolerance: float = 1e-8) -> tuple[np.ndarray, np.ndarray]:
        """The `count` largest eigenvalues, descending, and their vectors.

        Exact if `is_solved_directly`; otherwise by Lanczos, to a relative `tolerance`.
        """
        if self.size <= max(MAX_DIRECT_SOLVE, 2 * count):
            return leading_eigenpairs(self.to_matrix(), count)
        products = count_up()
        unit = self.diagonal.max()  # ARPACK's tolerance is absolute for tiny eigenvalues

        def product(vector: np.ndarray) -> np.ndarray:
            progress.report("Finding the leading components", 1 - 0.98 ** next(products))
            return self.multiply(vector.reshape(-1, 1))[:, 0] / unit

        values, vectors = leading_by_lanczos(product, self.size, count, tolerance)
        return values * unit, vectors


class MatrixCovariance(Covariance):
    """Σ̂ held as a matrix."""

    def __init__(self, matrix: np.ndarray, n_samples: int, shift: float = 0.0) -> None:
        self.matrix = matrix
        self.diagonal = matrix.diagonal()
        self.n_samples = n_samples
        self.shift = shift

    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        return self.matrix[support].T @ vectors

    def take(self, support: np.ndarray) -> MatrixCovariance:
        return MatrixCovariance(self.block(support), self.n_samples, self.shift)

    def block(self, support: np.ndarray) -> np.ndarray:
        positions = np.arange(self.size)[support]
        return self.matrix.take(positions, axis=0).take(positions, axis=1)

    def to_matrix(self) -> np.ndarray:
        return self.matrix

    def rows(self, rows: np.ndarray | slice) -> np.ndarray:
        return self.matrix[rows].copy()


class DenseCovariance(Covariance):
    """Σ̂ = FFᵀ, where F is d × n: the data centred, scaled, divided by √n and transposed."""

    def __init__(self, factor: np.ndarray) -> None:
        self.factor = factor
        self.diagonal = row_weights(factor)
        self.n_samples = self.terms = factor.shape[1]

    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        return self.factor @ (self.factor[support].T @ vectors)

    def take(self, support: np.ndarray) -> DenseCovariance:
        return DenseCovariance(self.factor[support])

    def to_matrix(self) -> np.ndarray:
        return self.factor @ self.factor.T

    def rows(self, rows: np.ndarray | slice) -> np.ndarray:
        return self.factor[rows] @ self.factor.T

    def rough_factor(self, unit: float, terms: int) -> np.ndarray:
        if terms == self.terms:
            return in_single_precision(self.factor, unit**0.5)
        return count_sketch(self.factor, np.zeros(self.size), unit, terms)

    @property
    def is_solved_directly(self) -> bool:
        return min(self.factor.shape) <= MAX_DIRECT_SOLVE

    def leading(self, count: int, tolerance: float = 1e-8) -> tuple[np.ndarray, np.ndarray]:
        """With fewer samples than variables, from FᵀF, which has the same non-zero eigenvalues."""
        if self.n_samples > min(self.size, MAX_DIRECT_SOLVE):
            return super().leading(count, tolerance)
        values, scores = leading_eigenpairs(self.factor.T @ self.factor, min(count, self.n_samples))
        if missing := count - len(values):  # the eigenvalues beyond the n-th are zero
            values, scores = np.pad(values, (0, missing)), np.pad(scores, ((0, 0), (0, missing)))
        return values, orthonormalise(self.factor @ scores)


class SparseCovariance(Covariance):
    """Σ̂ = FFᵀ − mmᵀ, where F is d × n and sparse, and the mean m is never subtracted from it."""

    def __init__(self, factor: sparse.csr_array, mean: np.ndarray, diagonal: np.ndarray) -> None:
        self.factor = factor
        self.mean = mean
        self.diagonal = diagonal
        self.n_samples = self.terms = factor.shape[1]

    def multiply(self, vectors: np.ndarray, support: np.ndarray | slice = slice(None)) -> np.ndarray:
        chosen = self.factor if isinstance(support, slice) else self.factor[support]
        return self.factor @ (chosen.T @ vectors) - np.outer(self.mean, self.mean[support] @ vectors)

    def take(self, support: np.ndarray) -> SparseCovariance:
        return SparseCovariance(self.factor[support], self.mean[support], self.diagonal[support])

    def to_matrix(self) -> np.ndarray:
        d, n = self.factor.shape
        if self.factor.nnz < MIN_DENSITY * d * n:
            return (self.factor @ self.factor.T).toarray() - np.outer(self.mean, self.mean)
        gram, samples, width = -np.outer(self.mean, self.mean), self.factor.T.tocsr(), DENSE_AT_ONCE // d + 1
        for start in range(0, n, width):
            rows = samples[start : start + width].toarray()
            gram += rows.T @ rows
        return gram

    def rough_factor(self, unit: float, terms: int) -> np.ndarray:
        return count_sketch(self.factor, self.mean, unit, terms)


def in_single_precision(matrix: np.ndarray, unit: float) -> np.ndarray:
    """`matrix / unit`, with no copy in double precision on the way."""
    if not 1e-10 < unit < 1e10:  # the entries might not fit single precision before they are divided
        return np.multiply(matrix, 1 / unit, out=np.empty(matrix.shape, np.float32))
    single = matrix.astype(np.float32, order="C")  # these two steps take half the time of that one
    single *= np.float32(1 / unit)
    return single


def of_values(values: Values, scaling: Scaling) -> Covariance:
    """The covariance of the columns as `scaling` sees them. Sparse values stay sparse."""
    n, d = values.shape
    weights = scaling.weights / np.sqrt(n)
    if isinstance(values, np.ndarray):
        factor = np.empty((d, n))
        for rows, columns in tiles(values):
            factor[columns, rows] = ((values[rows, columns] - scaling.centre[columns]) * weights[columns]).T
        return DenseCovariance(factor)
    stored = values.T.tocsr().astype(float, copy=False)
    stored.sum_duplicates()
    counts, mean = np.diff(stored.indptr), scaling.centre.copy()
    # Subtracting mmᵀ would cancel away a column with a large offset. Such a column has no zeros to keep.
    for full in np.flatnonzero(counts == n):
        stored.data[stored.indptr[full] : stored.indptr[full + 1]] -= mean[full]
        mean[full] = 0
    stored.data *= np.repeat(weights, counts)
    mean *= scaling.weights
    squares = sparse.csr_array((stored.data**2, stored.indices, stored.indptr), (d, n)).sum(axis=1)
    return SparseCovariance(stored, mean, np.maximum(squares - mean**2, 0))
