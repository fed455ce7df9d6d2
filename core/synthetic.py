"""The paper's synthetic models (§7.1), whose true subspace is known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Model:
    """A population covariance Σ whose leading k eigenvectors share a sparse support.

    eigenvalues: all d of them, descending.
    basis: d × k, the true subspace.
    tail: d × (d − k), the other eigenvectors; None where their eigenvalues are equal and any will do.
    """

    eigenvalues: np.ndarray
    basis: np.ndarray
    support: np.ndarray
    tail: np.ndarray | None = None

    def colour(self, white: np.ndarray) -> np.ndarray:
        """Rows of identity covariance, times Σ^½."""
        k = self.basis.shape[1]
        roots = np.sqrt(self.eigenvalues)
        along = white @ self.basis
        if self.tail is None:
            rest = roots[-1] * (white - along @ self.basis.T)
        else:
            rest = (white @ self.tail * roots[k:]) @ self.tail.T
        return (along * roots[:k]) @ self.basis.T + rest

    def sample(self, n: int, rng: np.random.Generator) -> np.ndarray:
        """n independent Gaussian rows."""
        return self.colour(rng.standard_normal((n, len(self.basis))))


def planted_model(
    d: int,
    sparsity: int,
    eigenvalues: Sequence[float],
    rng: np.random.Generator,
    noise: tuple[float, float] = (1.0, 1.0),
) -> Model:
    """A model with these leading `eigenvalues`, and the others uniform in the range `noise`.

    The paper plants the support in the first rows. Here it is scattered, so that no tie-break finds it by luck.
    """
    k = len(eigenvalues)
    if not k <= sparsity <= d:
        raise ValueError(f"A planted model needs k ≤ s* ≤ d, not {k}, {sparsity} and {d}.")
    support = np.sort(rng.choice(d, sparsity, replace=False))
    basis = np.zeros((d, k))
    basis[support] = np.linalg.qr(rng.standard_normal((sparsity, k)))[0]
    spectrum = np.concatenate([np.sort(eigenvalues)[::-1], np.sort(rng.uniform(*noise, d - k))[::-1]])
    if noise[0] == noise[1]:
        return Model(spectrum, basis, support)
    complete = np.linalg.qr(np.hstack([basis, rng.standard_normal((d, d - k))]))[0]
    return Model(spectrum, basis, support, complete[:, k:])


def textbook(seed: int) -> tuple[Model, np.ndarray]:
    """A model and a sample in which each stage does just what the theory says."""
    rng = np.random.default_rng(seed)
    model = planted_model(200, 6, (8, 8), rng)
    return model, model.sample(600, rng)
