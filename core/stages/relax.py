"""The relax stage: a few steps of ADMM on the convex relaxation (3.2), Algorithms 3 to 5."""

from collections.abc import Iterator

import numpy as np

from ..base.subspace import distance, eigenpairs, leading_eigenpairs, orthonormalise, refine_leading
from ..covariance.operators import Covariance
from .iterate import Iterate, Stop

MAX_STEPS = 40
STEP_TOLERANCE = 0.01
RESIDUAL_TOLERANCE = 0.1
MIN_SIZE_TO_REFINE = 64  # variables; on fewer, LAPACK is as quick
SPARE_EIGENPAIRS = 3
MAX_PARTIAL_SHARE = 0.2  # of the eigenpairs; for more, finding them all is quicker


def project_to_fantope(matrix: np.ndarray, k: int) -> np.ndarray:
    """The nearest matrix with eigenvalues in [0, 1] that sum to k (Algorithm 4)."""
    return _project(matrix, k)[0]


def _project(matrix: np.ndarray, k: int, previous: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The projection, and the eigenvectors that have weight in it.

    previous: those of the step before. Where they are few, most eigenpairs need not be found.
    """
    count = size = len(matrix)
    if previous is not None:
        # With a gap of 1 after the k-th eigenvalue, the first k have all the weight.
        is_worth_trying = previous.shape[1] == k and size >= MIN_SIZE_TO_REFINE
        if is_worth_trying and (vectors := refine_leading(matrix, previous, gap=1)) is not None:
            return vectors @ vectors.T, vectors
        count = previous.shape[1] + SPARE_EIGENPAIRS
    if is_partial := count <= MAX_PARTIAL_SHARE * size:
        values, vectors = (part[..., ::-1] for part in leading_eigenpairs(matrix, count))
    else:
        values, vectors = eigenpairs(matrix)
    weights = _capped_simplex(values.astype(float) - values[-k], k).astype(matrix.dtype)
    if is_partial and weights[0] > 0:  # further eigenpairs could have weight too
        return _project(matrix, k)
    rank = np.count_nonzero(weights)
    vectors = vectors[:, -rank:]
    return (vectors * weights[-rank:]) @ vectors.T, vectors


def _capped_simplex(values: np.ndarray, k: int) -> np.ndarray:
    """clip(values − level, 0, 1), at the level where that sums to k. `values` ascend; the k-th last is 0."""
    if k == 1:  # no weight can pass 1, which leaves the quicker projection onto the plain simplex
        levels = (values[::-1].cumsum() - 1) / np.arange(1, len(values) + 1)
        return np.maximum(values - levels.max(), 0)
    # The sum is piecewise linear in the level, with knots at each value and at 1 below it.
    values = values.clip(-1, 1)
    knots = np.concatenate([values, values - 1])
    order = np.argsort(-knots, kind="stable")
    knots, rates = knots[order], np.where(order < len(values), 1, -1).cumsum()
    sums = np.cumsum(np.concatenate([[0], rates[:-1] * (knots[:-1] - knots[1:])]))
    return (values - np.interp(k, sums, knots)).clip(0, 1)


def admm(
    matrix: np.ndarray, k: int, rho: float, beta: float, dtype: type = np.float64
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Yield Π, Φ and Θ/β after each step of Algorithm 3, without end."""
    pull: np.ndarray = (matrix / beta).astype(dtype)
    threshold = float(rho / beta)
    thresholded, dual = np.zeros_like(pull), np.zeros_like(pull)
    vectors = None
    while True:
        projected, vectors = _project(thresholded + dual + pull, k, vectors)
        # Soft-thresholding (Algorithm 5) takes off the clipped part, and that part is the new dual.
        target = projected - dual
        dual = -target.clip(-threshold, threshold)
        thresholded = target + dual
        yield projected, thresholded, dual


def relax(
    covariance: Covariance,
    k: int,
    rho: float,
    beta: float,
    *,
    working_set: np.ndarray | None = None,
    max_steps: int = MAX_STEPS,
    tolerance: float | None = None,
    slack: float = 1.0,
) -> Iterator[Iterate]:
    """Yield the leading subspace of the averaged iterate (4.13), until it and ADMM have both settled.

    With a `tolerance`, stop at the first step that short, as in §6. `slack` multiplies the usual ones.
    With a `working_set`, only those variables take part.
    """
    support = np.arange(covariance.size) if working_set is None else working_set
    matrix = covariance.block(support)
    total = np.zeros_like(matrix)
    pull = float(np.linalg.norm(matrix)) / beta
    short_step = slack * STEP_TOLERANCE if tolerance is None else tolerance
    steps = admm(matrix, k, rho, beta, _precision(matrix, beta))
    previous_loadings, previous_sparse = np.zeros((len(matrix), k)), np.zeros_like(matrix)
    for step, (projected, sparse, dual) in enumerate(steps, 1):
        total += projected
        loadings = _leading_basis(total.astype(projected.dtype), previous_loadings)
        explained = float(np.vdot(loadings, matrix @ loadings)) / covariance.trace
        stop = Stop.STEP_LIMIT if step >= max_steps else None
        # The first step is plain PCA and the penalty needs one more to act, so neither counts.
        if step > 2 and distance(previous_loadings, loadings) < short_step:
            # The subspace also stands still while the dual builds up, so a short step alone shows nothing.
            primal_residual = float(np.linalg.norm(projected - sparse) / np.sqrt(k))
            dual_residual = float(np.linalg.norm(sparse - previous_sparse)) / pull
            if tolerance is not None or max(primal_residual, dual_residual) < slack * RESIDUAL_TOLERANCE:
                stop = Stop.SMALL_STEP
        yield Iterate(
            "relax",
            covariance.size,
            support,
            loadings,
            explained,
            stop,
            beta * dual.astype(float) if stop else None,
        )
        if stop:
            return
        previous_loadings, previous_sparse = loadings, sparse


def _leading_basis(total: np.ndarray, previous: np.ndarray) -> np.ndarray:
    """The leading eigenvectors of the iterates' sum. One step moves them little from the `previous`."""
    vectors = refine_leading(total, previous) if len(total) >= MIN_SIZE_TO_REFINE else None
    if vectors is None:
        vectors = leading_eigenpairs(total, previous.shape[1])[1]
    return orthonormalise(vectors.astype(float))


def _precision(matrix: np.ndarray, beta: float) -> type:
    """Single precision where Σ̂/β is of about the iterates' size, 1, so that neither swamps the other."""
    return np.float32 if 1e-3 < matrix.diagonal().max() / beta < 1e2 else np.float64
