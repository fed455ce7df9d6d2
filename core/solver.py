"""Runs the three stages on one covariance, and remembers what a later fit can reuse."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property

import numpy as np

from .base import progress
from .base.errors import InputError
from .base.memo import Memo
from .base.subspace import embed, fix_signs, row_weights
from .base.threads import single_threaded
from .bounds.quick import diagonal_bound, dual_bound, row_bound
from .covariance.forms import LARGEST_DIRECT_SOLVE, LARGEST_MATRIX, Covariance
from .covariance.survey import Survey, shortlist, survey
from .result import Fit, Options
from .stages import relax
from .stages.iterate import Iterate, Stop, timed
from .stages.polish import polish
from .stages.selection import optimum
from .stages.soap import soap
from .theory import constants

MOST_RELAXED_WHOLE = 200
WORKING_SET = 120
USUAL_COMPONENTS = 10
SPECTRUM_TOLERANCE = 1e-3

Watcher = Callable[[list[Iterate]], None]


class Solver:
    def __init__(self, covariance: Covariance) -> None:
        self.covariance = covariance
        self._spectra: Memo[tuple[np.ndarray, np.ndarray]] = Memo(2)
        self._surveys: Memo[Survey] = Memo(1)
        self._relaxed: Memo[list[Iterate]] = Memo(32)
        self._fits: Memo[Fit] = Memo(256)

    @property
    def survey(self) -> Survey:
        return self._surveys.get(None, lambda: survey(self.covariance))

    def spectrum(self, k: int = USUAL_COMPONENTS) -> tuple[np.ndarray, np.ndarray]:
        """Dense PCA: at least k + 1 eigenvalues and eigenvectors, or all d."""
        count = min(self.covariance.size, max(k, USUAL_COMPONENTS) + 1)
        return self._spectra.get(count, lambda: self.covariance.leading(count, SPECTRUM_TOLERANCE))

    def rank(self, at_most: int = USUAL_COMPONENTS) -> int:
        values = self.spectrum(at_most)[0][:at_most]
        return int(np.count_nonzero(values > 1e-13 * values[0]))

    def dense_share(self, k: int) -> float:
        """What k components explain when they may use every variable."""
        return float(self.spectrum(k)[0][:k].sum()) / self.covariance.trace

    @cached_property
    def default_rho(self) -> float:
        return constants.default_rho(self.covariance.diagonal, self.covariance.n_samples)

    def eigenvalue_rho(self, k: int) -> float:
        """λₖ₊₁·√(log d/n), the rule that gives Table 2; the default where there is no λₖ₊₁."""
        if self.rank(k + 1) <= k:
            return self.default_rho
        return float(self.spectrum(k)[0][k]) * constants.entry_noise(
            self.covariance.size, self.covariance.n_samples
        )

    def default_beta(self, options: Options) -> float:
        return constants.default_beta(options.rho or self.default_rho, self._relaxed_size(options), options.k)

    def fit(self, options: Options, watch: Watcher | None = None) -> Fit:
        """Run the stages out. `watch` sees the history as it grows, unless the fit is remembered."""
        return self._fits.get(options, lambda: self._compute(options, watch or (lambda history: None)))

    def check(self, k: int, sparsity: int) -> None:
        if sparsity > (d := self.covariance.size):
            raise InputError(
                f"sparsity is {sparsity}, but there are only {d} variables. Lower it to {d} or less."
            )
        if (rank := self.rank(k)) < k:
            raise InputError(
                f"k is {k}, but the data have rank {rank}: they vary in no more directions than that. "
                "Lower k, add samples, or standardise columns whose units differ greatly."
            )

    def _compute(self, options: Options, watch: Watcher) -> Fit:
        covariance, k, sparsity = self.covariance, options.k, options.sparsity
        with single_threaded() if covariance.size <= LARGEST_MATRIX else nullcontext():
            self.check(k, sparsity)
            rho = self.default_rho if options.rho is None else options.rho
            options = replace(options, rho=rho, beta=options.beta or self.default_beta(options))
            history: list[Iterate] = []

            def run(stage: Iterator[Iterate]) -> list[Iterate]:
                for iterate in timed(stage, history[-1].elapsed if history else 0.0):
                    history.append(iterate)
                    watch(history)
                return list(history)

            surveyed = self.survey
            with single_threaded():
                history[:] = self._relax(options, run)
            handed_over = history[-1]
            tolerance = self._tolerance(constants.tighten_tolerance, options.tighten_threshold, sparsity)
            run(soap(covariance, handed_over.basis, sparsity, tolerance=tolerance))
            if options.polish:
                run(polish(covariance, surveyed, history[-1]))
            return self._result(options, history, handed_over)

    def _relax(self, options: Options, run: Callable[[Iterator[Iterate]], list[Iterate]]) -> list[Iterate]:
        """Nothing here depends on ŝ, unless ν₁ is set, so a new ŝ finds this stage done."""
        k, rho, beta, size = options.k, options.rho, options.beta, self._relaxed_size(options)
        assert rho is not None and beta is not None
        tolerance = self._tolerance(constants.relax_tolerance, options.relax_threshold, options.sparsity)

        def compute() -> list[Iterate]:
            # Strength alone could spend the whole set on one large module; dense PCA's rows cover all k.
            chosen = shortlist(size, self.survey.strength(16), row_weights(self.spectrum(k)[1][:, :k]))
            stage = relax.relax(
                self.covariance, k, rho, beta, working_set=chosen, tolerance=tolerance or relax.TOLERANCE
            )
            return run(progress.track(stage, "Relaxing", relax.MAX_STEPS))

        return self._relaxed.get((k, rho, beta, size, tolerance), compute)

    def _relaxed_size(self, options: Options) -> int:
        d = self.covariance.size
        if d <= MOST_RELAXED_WHOLE or not options.working_set:
            return d
        return min(d, max(WORKING_SET, 4 * options.k))

    def _tolerance(self, rule: Callable[..., float], threshold: float | None, sparsity: int) -> float | None:
        return threshold and rule(threshold, sparsity, self.covariance.size, self.covariance.n_samples)

    def _result(self, options: Options, history: list[Iterate], handed_over: Iterate) -> Fit:
        covariance, final = self.covariance, history[-1]
        assert options.rho is not None and options.beta is not None
        # Turn to the principal axes of the subspace, which a stage that stopped early has not reached.
        within = final.loadings.T @ covariance.take(final.support).multiply(final.loadings)
        variances, axes = np.linalg.eigh(within)
        basis = embed(fix_signs(final.loadings @ axes[:, ::-1]), final.support, covariance.size)
        shares = variances[::-1] / covariance.trace
        ceiling = 0.0 if final.stop is Stop.ENUMERATED else self._ceiling(options, handed_over)
        for array in (final.support, basis, shares):
            array.flags.writeable = False
        bound = max(ceiling / covariance.trace, float(shares.sum()))
        return Fit(final.support, basis, shares, bound, options.rho, options.beta, tuple(history))

    def _ceiling(self, options: Options, relaxed: Iterate) -> float:
        covariance, k, sparsity = self.covariance, options.k, options.sparsity
        if exact := optimum(covariance, k, sparsity):
            return exact.variance
        slack = SPECTRUM_TOLERANCE if covariance.size > LARGEST_DIRECT_SOLVE else 0.0
        ceilings = [
            self.dense_share(k) * covariance.trace * (1 + slack),
            diagonal_bound(covariance, k, sparsity),
            row_bound(self.survey, k, sparsity),
        ]
        if relaxed.dual is not None and len(relaxed.support) == covariance.size:
            ceilings.append(dual_bound(covariance.to_matrix(), relaxed.dual, k, sparsity))
        return min(ceilings)
