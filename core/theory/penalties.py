"""The rules for ρ beyond independent, light-tailed samples (§4.5). The paper leaves each constant C′ open."""

import numpy as np

from .constants import default_rho, entry_noise


def transelliptical_rho(d: int, n: int) -> float:
    """(4.21) with C′ = 1, for Kendall's estimator."""
    return entry_noise(d, n)


def autoregressive_rho(variances: np.ndarray, n: int, dependence: float) -> float:
    """(4.25) for ‖T‖₂ = `dependence`. As in the default rule, the median variance stands for C′λ₁."""
    spread = variances.max() / variances[variances > 0].min()
    return default_rho(variances, n) * float(spread) / (1 - dependence)
