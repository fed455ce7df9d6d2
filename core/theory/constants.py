"""The paper's constants and rules of thumb. Eigenvalues are passed descending, at least k + 1 of them."""

import numpy as np


def gamma(eigenvalues: np.ndarray, k: int) -> float:
    """γ (1.4): SOAP's error shrinks at least as fast as γ^(t/4). Where k = d, λₖ₊₁ counts as 0."""
    last = eigenvalues[k - 1]
    following = max(eigenvalues[k], 0.0) if len(eigenvalues) > k else 0.0
    return min(1.0, float((3 * following + last) / (following + 3 * last)))


def basin_radius(eigenvalues: np.ndarray, k: int) -> float:
    """R (1.5): a start this near the truth is sure to converge. Sufficient, far from necessary."""
    rate = gamma(eigenvalues, k)
    return float(min(np.sqrt(k * rate * (1 - np.sqrt(rate)) / 2), np.sqrt(2 * rate) / 4))


def entry_noise(d: int, n: int) -> float:
    """√(log d/n): how far the worst entry of a sample correlation matrix is off."""
    return float(np.sqrt(np.log(max(d, 2)) / n))


def default_rho(variances: np.ndarray, n: int) -> float:
    """The median variance times √(log d/n). On a correlation matrix, this is (4.21).

    Theorem 4.3 has λ₁ for the median, which is so large that it drives ADMM away from the truth.
    """
    ordered = np.sort(variances[variances > 0])  # on few values, far quicker than `np.median`
    median = (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
    return float(median) * entry_noise(len(variances), n)


def default_beta(rho: float, d: int, k: int) -> float:
    """dρ/√k, as in Theorem 4.3."""
    return float(d * rho / np.sqrt(k))


def relax_tolerance(threshold: float, sparsity: int, d: int, n: int) -> float:
    """The step at which §6 ends the relax stage: ν₁·s·√(log d/n)."""
    return threshold * sparsity * entry_noise(d, n)


def tighten_tolerance(threshold: float, sparsity: int, d: int, n: int) -> float:
    """The step at which §6 ends the tighten stage: ν₂·√(s·log d/n)."""
    return threshold * float(np.sqrt(sparsity)) * entry_noise(d, n)
