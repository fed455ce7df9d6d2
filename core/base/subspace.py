"""Small pieces of linear algebra on subspaces, shared by all stages."""

from math import copysign, sqrt

import numpy as np
from scipy import linalg
from scipy.linalg import lapack

WORKSPACE_PER_ROW = 70  # enough for LAPACK to use its blocked algorithm
MAX_SMALL_QR = 1000  # rows
MAX_ROUNDS, PRODUCTS_PER_ROUND = 5, 5
MAX_RATIO = 0.95  # of the largest eigenvalue that could be left out to the smallest one found
SUM_ROUNDING = 100  # the error that a long sum may have, in rounding errors of its result
RESIDUAL = 16  # in rounding errors of the largest eigenvalue


def distance(first: np.ndarray, second: np.ndarray) -> float:
    """D = ‖Π − Π′‖_F (2.1) between the spans of two orthonormal d × k bases; at most √(2k)."""
    # Computed from the residual, as k − ‖UᵀV‖² cancels when the subspaces are close.
    residual = second - first @ (first.T @ second)
    return sqrt(2 * np.vdot(residual, residual))


def orthonormalise(vectors: np.ndarray) -> np.ndarray:
    """The Q of a QR decomposition."""
    if vectors.shape[1:] == (1,) and 1e-15 < (length := sqrt(np.vdot(vectors, vectors))) < 1e15:
        return vectors / copysign(length, -vectors[0, 0])  # the same, with a tenth of the overhead
    if (
        vectors.ndim == 2
        and vectors.dtype == np.float64
        and 0 < vectors.shape[1] <= len(vectors) <= MAX_SMALL_QR
    ):
        reflectors, factors, *_ = lapack.dgeqrf(vectors)  # the same again; NumPy's checks take half the time
        return np.ascontiguousarray(lapack.dorgqr(reflectors, factors, overwrite_a=True)[0])
    return np.linalg.qr(vectors)[0]


def eigenpairs(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All eigenvalues of a symmetric matrix, ascending, and their vectors, in the matrix's precision.

    This and `leading_eigenpairs` call LAPACK directly, as on small blocks SciPy's checks take half the time.
    """
    values, vectors, failed = (lapack.ssyevd if _is_single(matrix) else lapack.dsyevd)(matrix, lower=1)
    return np.linalg.eigh(matrix) if failed else (values, vectors)


def leading_eigenpairs(matrix: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The `count` largest eigenvalues of a symmetric matrix, descending, and their vectors."""
    size, solve = len(matrix), lapack.ssyevr if _is_single(matrix) else lapack.dsyevr
    values, vectors, found, _, failed = solve(
        matrix, range="I", lower=1, il=size - count + 1, iu=size, lwork=WORKSPACE_PER_ROW * size
    )
    if failed or found < count:  # the partial solver can fail on a cluster of equal eigenvalues
        (values, vectors), found = np.linalg.eigh(matrix), size
    return values[:found][::-1][:count], vectors[:, :found][:, ::-1][:, :count]


def refine_leading(matrix: np.ndarray, start: np.ndarray, gap: float = 0.0) -> np.ndarray | None:
    """A symmetric matrix's leading eigenvectors, by orthogonal iteration from a near `start`.

    None unless they are certain to lead by more than `gap`, and a few rounds reach the matrix's precision.
    """
    basis, squares = start.astype(matrix.dtype), np.vdot(matrix, matrix)
    for _ in range(MAX_ROUNDS):
        product = matrix @ basis
        values, axes = eigenpairs(basis.T @ product)
        # All the eigenvalues' squares add up to those of the entries, which bounds the ones left out.
        others = sqrt(max(squares - values @ values, 0) + SUM_ROUNDING * np.spacing(squares))
        if not others < min(MAX_RATIO * values[0], values[0] - gap):
            return None
        basis, product = basis @ axes, product @ axes
        if np.linalg.norm(product - basis * values, axis=0).max() < RESIDUAL * np.spacing(values[-1]):
            return np.ascontiguousarray(basis[:, ::-1])
        for _ in range(PRODUCTS_PER_ROUND):
            product = matrix @ (product / values)
        basis = orthonormalise(product.astype(float)).astype(matrix.dtype)
    return None


def _is_single(matrix: np.ndarray) -> bool:
    return bool(matrix.dtype == np.float32)


def row_weights(vectors: np.ndarray) -> np.ndarray:
    """Squared row norms: for an orthonormal basis, the diagonal of its projection matrix."""
    if vectors.shape[-1] == 1:
        return np.square(vectors[..., 0])
    return np.einsum("...ij,...ij->...i", vectors, vectors)


def embed(loadings: np.ndarray, support: np.ndarray, d: int) -> np.ndarray:
    """d × k, with `loadings` in the rows `support` and zero elsewhere."""
    basis = np.zeros((d, loadings.shape[1]))
    basis[support] = loadings
    return basis


def fix_signs(basis: np.ndarray) -> np.ndarray:
    """Make each column's largest entry positive; of near-equal ones, the first."""
    sizes = np.abs(basis)
    peaks = np.argmax(sizes >= sizes.max(axis=0) * (1 - 1e-9), axis=0)
    return basis * np.sign(basis[peaks, np.arange(basis.shape[1])]) + 0.0


def varimax(basis: np.ndarray, tolerance: float = 1e-8) -> np.ndarray:
    """Another orthonormal basis of the same subspace, in which each row loads on few columns."""
    if basis.shape[1] == 1:
        return basis
    # The given axes can be a saddle point, as for two equal modules, so a second start is tried too: axes
    # through the k most distinct rows.
    through_rows = basis @ linalg.qr(basis.T, mode="economic", pivoting=True)[0]
    first, second = _climb_varimax(basis, tolerance), _climb_varimax(through_rows, tolerance)
    return second if (second**4).sum() > (first**4).sum() * (1 + 1e-6) else first


def _climb_varimax(basis: np.ndarray, tolerance: float) -> np.ndarray:
    rotated = basis
    for _ in range(500):
        # With unit columns the criterion is the sum of fourth powers. It is convex, so each step gains.
        left, _, right = np.linalg.svd(basis.T @ (rotated * rotated * rotated))
        previous, rotated = rotated, basis @ left @ right
        if np.abs(rotated - previous).max() < tolerance:
            break
    return rotated
