"""How a fit went: its course towards a reference, and the signs that it should be doubted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .base.subspace import distance, row_weights
from .result import Fit
from .solver import Solver
from .stages.iterate import Iterate, Stop
from .theory.constants import basin_radius, gamma
from .theory.synthetic import Model

CLOSE_EIGENVALUES = 0.9


@dataclass(frozen=True, eq=False)
class Course:
    """The iterates' distances to the truth where it is known, and otherwise to the last of them.

    radius, gamma: R and γ, from the true eigenvalues or, as estimates, from the sample's.
    """

    iterates: tuple[Iterate, ...]
    distances: np.ndarray
    radius: float
    gamma: float
    truth_known: bool


def course(solver: Solver, history: Sequence[Iterate], truth: Model | None = None) -> Course:
    """The `history` may be unfinished. A truth with another number of components is no reference."""
    k = history[0].loadings.shape[1]
    if truth is not None and truth.basis.shape[1] == k:
        reference, eigenvalues, known = truth.basis, truth.eigenvalues, True
    else:
        reference, eigenvalues, known = history[-1].basis, solver.spectrum(k)[0], False
    distances = np.array([distance(reference, iterate.basis) for iterate in history])
    return Course(tuple(history), distances, basin_radius(eigenvalues, k), gamma(eigenvalues, k), known)


def eigenvalue_ratio(solver: Solver, k: int) -> float:
    """λₖ₊₁/λₖ. Near 1, the k-th component is barely told apart from the next."""
    eigenvalues = solver.spectrum(k)[0]
    return float(eigenvalues[k] / eigenvalues[k - 1]) if len(eigenvalues) > k else 0.0


def penalty_too_large(solver: Solver, fit: Fit) -> bool:
    """Whether ρ hid the covariances: it exceeds them all, or nears them and left k single variables."""
    k, largest = fit.basis.shape[1], solver.survey.largest_covariance
    collapsed = np.sort(row_weights(fit.last("relax").loadings))[-k:].sum() > 0.9 * k
    return len(fit.support) > k and bool(fit.rho >= (largest / 2 if collapsed else largest))


def unconverged(fit: Fit) -> list[Iterate]:
    return [iterate for iterate in fit.history if iterate.stop in (Stop.STEP_LIMIT, Stop.CYCLE)]


def dominant(columns: np.ndarray, share: float) -> list[tuple[int, int, float]]:
    """(column, row, its share) wherever one row holds more than `share` of a column's sum of squares."""
    squares = columns**2
    shares = squares / np.maximum(squares.sum(axis=0), np.finfo(float).tiny)
    peaks = enumerate(shares.argmax(axis=0).tolist())
    return [(column, row, float(shares[row, column])) for column, row in peaks if shares[row, column] > share]
