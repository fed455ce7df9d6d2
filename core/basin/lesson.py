"""A planted problem whose truth is known, and the paper's two stages run on it, for the basin lesson."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..base import progress
from ..base.subspace import distance, orthonormalise
from ..covariance.estimators import estimate
from ..stages.relax import MAX_STEPS, relax
from ..stages.soap import soap
from ..theory import constants
from ..theory.guarantees import Rates, rates
from ..theory.synthetic import planted_model

# A run succeeds if it ends this near the truth. Missing one true direction altogether gives a distance of √2;
# within half of that, none is more than 30° off.
SUCCESS_DISTANCE = 0.7
RANDOM_STARTS = 100
# The tighten stage (SOAP) stops at a step this short, as in §6. By default it would solve exactly once the
# support stops changing. That skips the slow drift by which many random starts escape, and overstates traps.
STEP_TOLERANCE = 0.003


@dataclass(frozen=True)
class Setting:
    """All that determines a lesson. The defaults are `synthetic.textbook`.

    gap: the k leading eigenvalues are 1 + gap.
    uneven_noise: the other eigenvalues are uniform in [0.5, 1], as in §7.1, rather than all 1.
    rho_factor, beta_factor: multiples of the automatic ρ and β.
    """

    n: int = 600
    d: int = 200
    k: int = 2
    true_sparsity: int = 6
    gap: float = 7.0
    uneven_noise: bool = False
    sparsity: int = 6
    rho_factor: float = 1.0
    beta_factor: float = 1.0
    seed: int = 0

    def changed(self, **changes: Any) -> Self:
        return replace(self, **changes)

    def feasible(self) -> Self:
        """A copy with s* and ŝ moved to between k and d."""
        true_sparsity, sparsity = np.clip([self.true_sparsity, self.sparsity], self.k, self.d).tolist()
        return replace(self, true_sparsity=true_sparsity, sparsity=sparsity)


PRESETS = {
    "The textbook case": Setting(),
    "The paper's Figure 2": Setting(
        n=150, d=500, k=5, true_sparsity=10, gap=4.0, uneven_noise=True, sparsity=10
    ),
    "Faint: PCA is a poor start": Setting(n=100, d=300, true_sparsity=4, gap=1.5, sparsity=4),
    "Too faint: the method fails": Setting(n=100, gap=1.0),
}


@dataclass(frozen=True, eq=False)
class Run:
    """The subspaces that a stage visited, and how far from the truth each lies."""

    bases: list[np.ndarray]
    distances: np.ndarray

    @property
    def error(self) -> float:
        return float(self.distances[-1])

    @property
    def succeeds(self) -> bool:
        return self.error < SUCCESS_DISTANCE


class Lesson:
    """One sample from one planted model, and the runs on it. Each is computed when first asked for.

    radius, gamma: the paper's R and γ for the model.
    max_distance: √(2k), between two subspaces that have nothing in common.
    """

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        rng, k = np.random.default_rng(setting.seed), setting.k
        noise = (0.5 if setting.uneven_noise else 1.0, 1.0)
        self.model = planted_model(setting.d, setting.true_sparsity, [1 + setting.gap] * k, rng, noise)
        self.covariance = estimate(self.model.sample(setting.n, rng))
        self.truth = self.model.basis
        self.radius = constants.basin_radius(self.model.eigenvalues, k)
        self.gamma = constants.gamma(self.model.eigenvalues, k)
        self.max_distance = float(np.sqrt(2 * k))
        self.rho = setting.rho_factor * constants.default_rho(self.covariance.diagonal, setting.n)
        self.beta = setting.beta_factor * constants.default_beta(self.rho, setting.d, k)

    def rng(self, stream: int) -> np.random.Generator:
        """Random numbers that are independent of the sample, and of those of another `stream`."""
        return np.random.default_rng([self.setting.seed, stream, 1])

    def rates(self, constant: float = 1.0) -> Rates:
        """The quantities of §4, with `constant` for the unknown C."""
        setting = self.setting
        return rates(self.model.eigenvalues, setting.k, setting.true_sparsity, setting.n, constant)

    def relax(self, tolerance: float | None = None) -> Run:
        """The relax stage on all d variables. Its first subspace is plain PCA's."""
        stage = relax(self.covariance, self.setting.k, self.rho, self.beta, tolerance=tolerance)
        return self._as_run([iterate.basis for iterate in progress.track(stage, "Relaxing", MAX_STEPS)])

    def tighten(self, start: np.ndarray, tolerance: float = STEP_TOLERANCE) -> Run:
        """The `start`, then each step of SOAP from it. The first of those only truncates."""
        stage = soap(self.covariance, start, self.setting.sparsity, tolerance=tolerance)
        return self._as_run([start, *(iterate.basis for iterate in stage)])

    @cached_property
    def relaxed(self) -> Run:
        return self.relax()

    @cached_property
    def tightened(self) -> Run:
        return self.tighten(self.relaxed.bases[-1])

    @cached_property
    def from_pca(self) -> Run:
        return self.tighten(self.relaxed.bases[0])

    @cached_property
    def from_truth(self) -> Run:
        """Tighten, started at the truth. If even this fails, the sample or ŝ is to blame, not the start."""
        return self.tighten(self.truth)

    @cached_property
    def from_random(self) -> list[Run]:
        """Tighten from random starts. To save memory, a run keeps only its last subspace."""
        starts = orthonormalise(self.rng(1).standard_normal((RANDOM_STARTS, *self.truth.shape)))
        runs = map(self.tighten, progress.track(starts, "Trying random starts"))
        return [replace(run, bases=run.bases[-1:]) for run in runs]

    @property
    def traps(self) -> list[np.ndarray]:
        """The local optima at which the failed random starts ended."""
        return [run.bases[-1] for run in self.from_random if not run.succeeds]

    def _as_run(self, bases: list[np.ndarray]) -> Run:
        return Run(bases, np.array([distance(self.truth, basis) for basis in bases]))
