"""The answer and its ceiling, against brute force and published optima."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tighten
from tighten.bounds import quick
from tighten.covariance import screening
from tighten.covariance.estimators import estimate
from tighten.covariance.operators import DenseCovariance
from tighten.solver import Solver
from tighten.stages import enumeration, selection
from tighten.stages.relax import relax
from tighten.sweep import POLISHED, UNPOLISHED, sweep, through, usual_sizes

problems = st.tuples(
    st.integers(0, 10**6), st.integers(1, 3), st.integers(3, 9), st.sampled_from(["sample", "kendall"])
)


def brute_force(matrix, k, sparsity):
    supports = np.array(list(combinations(range(len(matrix)), sparsity)))
    return np.linalg.eigvalsh(matrix[supports[:, :, None], supports[:, None]])[:, -k:].sum(axis=1).max()


def correlated(seed, n=15, d=10):
    rng = np.random.default_rng(seed)
    mixed = rng.standard_normal((n, 4)) @ (rng.standard_normal((4, d)) * (rng.random((4, d)) < 0.4))
    return (mixed * rng.random() + rng.standard_normal((n, d))) * rng.lognormal(0, rng.random(), d)


@given(problems, st.sampled_from([2, 64]))
def test_no_support_beats_any_bound(problem, neighbours):
    seed, k, sparsity, estimator = problem
    covariance = estimate(correlated(seed), estimator=estimator)
    matrix, rho = covariance.to_matrix(), 0.2 * np.median(covariance.diagonal)
    *_, relaxed = relax(covariance, k, rho, 5 * rho)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(screening, "NEIGHBOURS", neighbours)
        ceilings = [
            quick.diagonal_bound(covariance, k, sparsity),
            quick.row_bound(screening.screen(covariance), k, sparsity),
            quick.dual_bound(matrix, relaxed.dual, k, sparsity),
        ]
    assert min(ceilings) >= brute_force(matrix, k, sparsity) * (1 - 1e-12)


@given(problems, st.integers(2, 6))
def test_the_row_bound_allows_for_the_variables_that_the_screening_skipped(problem, rivals):
    seed, k, sparsity, _ = problem
    x = correlated(seed) * np.geomspace(1, 10, 10)
    covariance = DenseCovariance(x.T)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(screening, "MIN_SCREENED", rivals)
        screened = screening.screen(covariance)
    squares = (x.T @ x / screened.unit) ** 2 * (1 - np.eye(10))
    heaviest = np.sort(squares)[:, 1 - sparsity :].sum(axis=1)
    assert np.all(screened.row_sum_bounds(sparsity - 1) >= heaviest * (1 - 1e-4))
    assert quick.row_bound(screened, k, sparsity) >= brute_force(x.T @ x, k, sparsity)


@pytest.mark.slow
@given(problems, st.booleans(), st.booleans())
def test_the_optimum_lies_between_a_fit_and_its_bound(problem, polish, enumerate_):
    seed, k, sparsity, estimator = problem
    matrix = estimate(correlated(seed), estimator=estimator).to_matrix()
    best = brute_force(matrix, k, sparsity) / np.trace(matrix)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enumeration, "ENUMERATION_WORK", 1e6 * enumerate_)
        fit = tighten.fit(correlated(seed), k, sparsity, estimator=estimator, polish=polish)
    assert fit.explained - 1e-12 <= best <= fit.upper_bound + 1e-12
    if enumerate_:
        assert fit.upper_bound == pytest.approx(best)
    if polish:
        assert fit.explained >= 0.98 * best


@pytest.mark.slow
@pytest.mark.parametrize("enumerate_", [True, False])
def test_pitprops_is_solved_exactly(reference, enumerate_, monkeypatch):
    monkeypatch.setattr(enumeration, "ENUMERATION_WORK", 1e6 * enumerate_)
    matrix = pd.read_csv(reference / "pitprops_correlation.csv", index_col=0).to_numpy()
    found = {
        (k, sparsity): 13 * tighten.fit_covariance(matrix, 180, k, sparsity).explained
        for k in (1, 2, 3)
        for sparsity in range(k, 14)
    }
    assert found == pytest.approx({case: brute_force(matrix, *case) for case in found}, abs=1e-9)
    assert [found[1, size] for size in (4, 5, 6, 7)] == pytest.approx([2.937, 3.406, 3.771, 3.996], abs=1e-3)


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 10**6), st.integers(1, 3), st.integers(3, 20), st.booleans())
def test_the_curve_never_decreases_even_through_a_poor_anchor(seed, k, sparsity, polish):
    solver = Solver(estimate(correlated(seed, 30, 24)))
    covariance, sizes = solver.covariance, usual_sizes(k, 24)[::3]
    anchor = selection.select(covariance, np.arange(sparsity), k)
    curve = through(covariance, sweep(solver, k, sizes, POLISHED if polish else UNPOLISHED), anchor)
    assert anchor in curve
    assert [len(found.support) for found in curve] == sorted({*sizes, sparsity})
    assert np.all(np.diff([found.variance for found in curve]) >= -1e-12 * covariance.trace)


@pytest.mark.slow
def test_the_curve_is_as_good_as_separate_fits():
    x = correlated(0, 80, 60)
    solver, sizes = Solver(estimate(x)), usual_sizes(2, 60)
    curve = sweep(solver, 2, sizes)
    for size, found in list(zip(sizes, curve, strict=True))[::6]:
        assert found.variance / solver.covariance.trace >= 0.995 * tighten.fit(x, 2, size).explained
    assert curve[-1].variance / solver.covariance.trace == pytest.approx(solver.dense_share(2))


@given(st.integers(0, 10**6), st.integers(1, 2), st.integers(2, 8))
def test_no_single_swap_gains_where_a_climb_ends(seed, k, sparsity):
    covariance = estimate(correlated(seed))
    end = selection.local_optimum(covariance, selection.select(covariance, np.arange(sparsity), k))
    for leaving in range(sparsity):
        for joining in np.setdiff1d(np.arange(10), end.support):
            block = covariance.block(np.append(np.delete(end.support, leaving), joining))
            assert np.linalg.eigvalsh(block)[-k:].sum() <= end.variance * (1 + 1e-9)


@given(problems, st.booleans())
def test_enumeration_rules_out_no_best_support(problem, scale):
    seed, k, sparsity, estimator = problem
    covariance = estimate(correlated(seed), scale=scale, estimator=estimator)
    best = brute_force(covariance.to_matrix(), k, sparsity)
    assert enumeration.optimum(covariance, k, sparsity).variance == pytest.approx(best, rel=1e-12)
