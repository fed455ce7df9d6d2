"""A set of variables with the best subspace on it, and the local moves that improve it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base import progress
from ..base.ranking import descending, largest
from ..covariance.operators import Covariance

ROUNDING = 1e-10
MAX_MOVES = 60
MAX_FULL_SOLVE = 100  # variables; on more, a partial eigensolver is quicker
SWAP_WORK = 2e7  # the number of rounds of swaps, times ŝ³


@dataclass(frozen=True, eq=False)
class Selection:
    """The k leading eigenpairs of Σ̂ restricted to a sorted `support`."""

    support: np.ndarray
    variances: np.ndarray
    loadings: np.ndarray

    @property
    def variance(self) -> float:
        return sum(self.variances.tolist())

    def beats(self, other: "Selection") -> bool:
        """Whether it explains more than `other`, by more than rounding."""
        return self.variance > other.variance * (1 + ROUNDING)


def select(covariance: Covariance, support: np.ndarray, k: int) -> Selection:
    """PCA on the variables of `support`."""
    support = np.sort(support)
    return Selection(support, *covariance.take(support).leading(k))


def variance_on(covariance: Covariance, support: np.ndarray, k: int) -> float:
    """The variance that `select` would give. On a short list it is twice as quick without the vectors."""
    if len(support) > MAX_FULL_SOLVE:
        return select(covariance, support, k).variance
    return float(np.linalg.eigvalsh(covariance.block(support))[-k:].sum())


def variable_scores(covariance: Covariance, current: Selection) -> tuple[np.ndarray, np.ndarray]:
    """For every variable: how much of its variance the current components explain, and what it is worth.

    The `sparsity` best explained variables are together at least as good as the current ones. The worth is
    a second-order estimate of what is lost if a member leaves, or gained if an outsider joins.
    """
    product = covariance.multiply(current.loadings, current.support)
    product[current.support] += covariance.shift * current.loadings
    variances = np.maximum(current.variances + covariance.shift, 1e-14 * covariance.diagonal.max())
    by_component = product**2 / variances
    explained = by_component.sum(axis=1)
    pull = by_component @ (1 / variances) * (covariance.diagonal + covariance.shift - explained)
    pull[current.support] *= -1
    return explained, explained + pull


def climb(covariance: Covariance, current: Selection) -> Iterator[Selection]:
    """Yield ever better selections: by the monotone update while it gains, else by a single swap."""
    sparsity, k = current.loadings.shape
    swaps_left = int(SWAP_WORK / sparsity**3)
    for move in range(MAX_MOVES):
        progress.report("Swapping", move / MAX_MOVES)
        explained, worth = variable_scores(covariance, current)
        update = largest(explained, sparsity)
        moved = current if np.array_equal(update, current.support) else select(covariance, update, k)
        if not moved.beats(current) and swaps_left and sparsity < covariance.size:
            swaps_left -= 1
            moved = _best_swap(covariance, current, worth)
        if not moved.beats(current):
            return
        yield (current := moved)


def local_optimum(covariance: Covariance, start: Selection) -> Selection:
    """Where `climb` ends."""
    return [start, *climb(covariance, start)][-1]


def resized(covariance: Covariance, current: Selection, sparsity: int) -> Selection:
    """A subset or superset of `current` with `sparsity` variables, chosen by their worth."""
    worth = variable_scores(covariance, current)[1]
    if sparsity < len(current.support):
        support = current.support[largest(worth[current.support], sparsity)]
    else:
        worth[current.support] = np.inf
        support = largest(worth, sparsity)
    return select(covariance, support, len(current.variances))


def _best_swap(covariance: Covariance, current: Selection, worth: np.ndarray) -> Selection:
    """Try the least worthy members against the worthiest outsiders, each pair exactly."""
    support, (size, k) = current.support, current.loadings.shape
    width = min(max(200 // size, 4), 12)
    leaving = descending(-worth[support])[:width]
    outside = worth.copy()
    outside[support] = -np.inf
    involved = np.concatenate([support, largest(outside, min(width, covariance.size - size))])
    matrix = covariance.block(involved)
    is_tried = _swaps_that_could_gain(matrix, size, leaving, current)
    if not is_tried.any():
        return current
    leaver, joiner = np.nonzero(is_tried)
    trials = np.tile(np.arange(size), (len(leaver), 1))
    trials[np.arange(len(trials)), leaving[leaver]] = size + joiner
    return select(covariance, involved[best_of(matrix, trials, k)], k)


def _swaps_that_could_gain(
    matrix: np.ndarray, size: int, leaving: np.ndarray, current: Selection
) -> np.ndarray:
    """For each of `leaving` and each outsider. The first `size` variables of `matrix` are the members."""
    k, threshold = len(current.variances), current.variance * (1 + ROUNDING)
    if size == k or threshold <= 0:
        return np.ones((len(leaving), len(matrix) - size), bool)
    staying = np.arange(size - 1) + (np.arange(size - 1) >= leaving[:, None])
    blocks, links = matrix[staying[:, :, None], staying[:, None, :]], matrix[staying, size:]
    variances = matrix.diagonal()[size:]
    if k > 1:
        return _ceilings_with_one_more(blocks, links, variances, k) > threshold
    # An outsider with covariances b lifts an eigenvalue of A above λ just if σ² + bᵀ(λI − A)⁻¹b > λ.
    solved = np.linalg.solve(threshold * np.eye(size - 1) - blocks, links)
    return variances + (links * solved).sum(axis=1) > threshold


def _ceilings_with_one_more(
    blocks: np.ndarray, links: np.ndarray, variances: np.ndarray, k: int
) -> np.ndarray:
    """For each of the `blocks` and each variable that joins it, a ceiling on the k largest eigenvalues' sum.

    Let the block have eigenvalues μ₁ ≥ μ₂ ≥ …, and the variable a variance σ² and covariances zᵢ with their
    vectors. It adds at most Σ zᵢ²/(μᵢ − τ) over i ≤ k, where τ = σ² + Σ zᵢ²/(μₖ − μᵢ) over i > k, if τ < μₖ.
    """
    values, vectors = np.linalg.eigh(blocks)
    squares, top, rest = np.square(vectors.mT @ links), values[:, -k:, None], values[:, :-k, None]
    with np.errstate(divide="ignore", invalid="ignore"):
        tau = variances + (squares[:, :-k] / (top[:, :1] - rest)).sum(axis=1)
        ceilings = (top + squares[:, -k:] / (top - tau[:, None])).sum(axis=1)
    return np.where(tau < top[:, 0], ceilings, np.inf)


def best_of(matrix: np.ndarray, supports: np.ndarray, k: int) -> np.ndarray:
    """The row of `supports` on which k components explain most."""
    return supports[largest(variances_on(matrix, supports, k), 1)[0]]


def variances_on(matrix: np.ndarray, supports: np.ndarray, k: int) -> np.ndarray:
    """What k components explain on each row of `supports`."""
    return np.linalg.eigvalsh(matrix[supports[:, :, None], supports[:, None, :]])[:, -k:].sum(axis=1)
