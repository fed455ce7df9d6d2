"""The tighten stage: sparse orthogonal iteration pursuit, Algorithms 1 and 2."""

from collections.abc import Iterator

import numpy as np

from ..base.ranking import DOUBLE_ROUNDING, largest
from ..base.subspace import distance, embed, orthonormalise, row_weights
from ..covariance.operators import Covariance
from .iterate import Iterate, Stop

MAX_STEPS = 200
START_ROUNDING = 1e-4  # relax works in single precision, and its errors add up over its steps
MIN_SHIFT = 1e-12  # of the variance explained
PATIENCE = 4  # steps with the same support before it is solved exactly


def truncate(
    basis: np.ndarray, sparsity: int, current: np.ndarray | None = None, rounding: float = DOUBLE_ROUNDING
) -> tuple[np.ndarray, np.ndarray]:
    """The `sparsity` heaviest rows and an orthonormal basis on them. Ties go to the `current` support."""
    weights = row_weights(basis)
    if current is not None:
        weights[current] += 1e-12
    support = largest(weights, sparsity, rounding)
    return support, orthonormalise(basis[support])


def soap(
    covariance: Covariance,
    start: np.ndarray,
    sparsity: int,
    *,
    max_steps: int = MAX_STEPS,
    tolerance: float | None = None,
) -> Iterator[Iterate]:
    """Multiply, orthonormalise and truncate, from any d × k `start`.

    With a `tolerance`, stop at the first step that short, as in §6. Without one, wait until the support
    stands still and then solve on it exactly: that is the iteration's limit, which it nears only slowly
    when λₖ ≈ λₖ₊₁.
    """
    d, k = start.shape
    support, loadings = truncate(start, sparsity, rounding=START_ROUNDING)
    solved: set[bytes] = set()
    unchanged, moved = 0, np.inf
    for step in range(1, max_steps + 1):
        exact = tolerance is None and (unchanged >= PATIENCE or step == max_steps)
        if exact:
            loadings = covariance.take(support).leading(k)[1]
        basis, product = embed(loadings, support, d), covariance.multiply(loadings, support)
        variance = float(np.vdot(loadings, product[support]))
        # The shift keeps an indefinite Σ̂ from pulling towards its most negative eigenvalues. It also holds a
        # direction without variance in place, as among copies of a column, where rounding would steer it.
        shift = covariance.shift + MIN_SHIFT * variance
        next_support, next_loadings = truncate(orthonormalise(product + shift * basis), sparsity, support)
        unchanged = unchanged + 1 if support.tobytes() == next_support.tobytes() else 0

        stop = Stop.STEP_LIMIT if step == max_steps else None
        if tolerance is not None and moved <= tolerance:
            stop = Stop.SMALL_STEP
        elif exact and unchanged:
            stop = Stop.SETTLED
        elif exact and support.tobytes() in solved:
            stop = Stop.CYCLE
        yield Iterate("tighten", d, support, loadings, variance / covariance.trace, stop)
        if stop:
            return
        if exact:
            solved.add(support.tobytes())
        support, loadings = next_support, next_loadings
        if tolerance is not None:
            moved = distance(basis, embed(loadings, support, d))


def soap_within(
    covariance: Covariance, variables: np.ndarray, start: np.ndarray, sparsity: int, tolerance: float | None
) -> Iterator[Iterate]:
    """`soap` among these sorted `variables` only, so that a step costs no pass over the others."""
    part = covariance if len(variables) == covariance.size else covariance.take(variables)
    for iterate in soap(part, start[variables], sparsity, tolerance=tolerance):
        yield iterate.lifted(variables, covariance.size, part.trace / covariance.trace)
