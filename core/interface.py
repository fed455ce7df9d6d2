"""The public functions."""

from dataclasses import replace
from typing import Any, Literal

from .base.checks import SWITCH, whole_number
from .chunked import solver_of
from .covariance.chunked import of_chunks
from .covariance.chunks import is_lazy
from .covariance.estimators import estimate, from_matrix
from .covariance.scaling import scaling_of
from .covariance.values import checked_values
from .result import Fit, Options
from .solver import Solver


def fit(
    x: Any,
    k: int,
    sparsity: int,
    *,
    center: bool = True,
    scale: bool = False,
    estimator: Literal["sample", "kendall"] = "sample",
    rho: float | None = None,
    beta: float | None = None,
    polish: bool = True,
    relax_threshold: float | None = None,
    tighten_threshold: float | None = None,
    prove: bool = False,
) -> Fit:
    """Find `k` components that together use only `sparsity` columns of `x`.

    x: samples × features; an array, a DataFrame or a SciPy sparse matrix, which stays sparse; or a Dask
        array, which is read in a few passes and never held.
    center, scale: subtract each column's mean; divide it by its standard deviation.
    estimator: "kendall" uses rank correlations (4.18), for heavy tails; it ignores `center` and `scale`.
    rho, beta: the relax stage's penalty ρ and stiffness β, in units of variance; None for the defaults.
    polish: False gives the paper's two stages alone.
    relax_threshold, tighten_threshold: ν₁ and ν₂ of the paper's §6, in place of the default stopping rules.
    """
    options = Options(k, sparsity, rho, beta, polish, relax_threshold, tighten_threshold)
    if is_lazy(x):
        chunked = of_chunks(x, center, scale, estimator)
        found = _solve(solver_of(chunked), options, prove)
        return replace(found, scaling=chunked.scaling.take(found.support))
    values = checked_values(x)
    found = _solve(Solver(estimate(values, center, scale, estimator)), options, prove)
    return replace(found, scaling=scaling_of(values[:, found.support], center, scale, estimator))


def fit_covariance(
    covariance: Any,
    n_samples: int,
    k: int,
    sparsity: int,
    *,
    rho: float | None = None,
    beta: float | None = None,
    polish: bool = True,
    relax_threshold: float | None = None,
    tighten_threshold: float | None = None,
    prove: bool = False,
) -> Fit:
    """Like `fit`, from a d × d covariance or correlation matrix that was estimated from `n_samples` rows."""
    options = Options(k, sparsity, rho, beta, polish, relax_threshold, tighten_threshold)
    whole_number().check("n_samples", n_samples)
    return _solve(Solver(from_matrix(covariance, n_samples)), options, prove)


def _solve(solver: Solver, options: Options, prove: bool) -> Fit:
    SWITCH.check("prove", prove)
    found = solver.fit(options)
    return solver.proved(found) if prove else found
