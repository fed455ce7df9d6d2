"""A ceiling that is too low is a lie, so every one is held against all supports."""

from itertools import combinations, islice

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up.awkward import ESTIMATORS, TABLES, D, correlated
from scipy import optimize, sparse, stats

import tighten
from tighten import datasets
from tighten.base import progress
from tighten.bounds import duality, proof
from tighten.bounds.descent import descend
from tighten.covariance.estimators import estimate, from_matrix
from tighten.stages import enumeration

ROUNDING = 1e-12


def best_supports(matrix, k):
    """For each size from k, the most that any support explains, and that support."""
    for size in range(k, len(matrix) + 1):
        supports = np.array(list(combinations(range(len(matrix)), size)))
        variances = np.linalg.eigvalsh(matrix[supports[:, :, None], supports[:, None]])[:, -k:].sum(axis=1)
        yield variances.max(), supports[variances.argmax()]


# Each sends a small table down a path that only large ones take otherwise.
PATHS = [
    {},
    {"MAX_DIRECTIONS": 3},
    {"MIN_REDUCED": 6, "MAX_REDUCED": 6},
    {"MAX_USEFUL_SHARE": 0, "MIN_GAIN": 1e-9},
    {"MAX_USEFUL_SHARE": 0, "MIN_GAIN": 1e-9, "MIN_REDUCED": 5, "MAX_REDUCED": 5, "MAX_DIRECTIONS": 4},
]
seeds = st.integers(0, 10**6)


@pytest.mark.slow
@pytest.mark.parametrize("table", TABLES)
@settings(max_examples=15)
@given(seeds, st.integers(1, 3), st.sampled_from(ESTIMATORS), st.sampled_from(PATHS), st.booleans())
def test_no_support_of_any_size_beats_its_ceiling(table, seed, k, matrix, path, well_guided):
    rng = np.random.default_rng(seed)
    covariance, sparsity = estimate(TABLES[table](rng), **matrix), rng.integers(k + 1, D)
    best, supports = zip(*best_supports(covariance.to_matrix(), k), strict=True)
    guide = supports[sparsity - k] if well_guided else np.sort(rng.choice(D, sparsity, replace=False))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(duality, "MAX_STEPS", 7)
        for name, value in path.items():
            patch.setattr(proof, name, value)
        ceilings = proof.proved_ceilings(covariance, guide, k, np.inf)
    assert np.all(ceilings[k - 1 :] >= np.array(best) * (1 - ROUNDING))


@pytest.mark.slow
@settings(max_examples=10)
@given(seeds, st.integers(1, 3), st.sampled_from(ESTIMATORS))
def test_a_curve_of_ceilings_lies_over_every_optimum(seed, k, matrix):
    covariance = estimate(correlated(np.random.default_rng(seed)), **matrix)
    best, supports = zip(*best_supports(covariance.to_matrix(), k), strict=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(duality, "MAX_STEPS", 7)
        assert np.all(proof.ceiling_curve(covariance, supports, k) >= np.array(best) * (1 - ROUNDING))


@given(seeds, st.integers(1, 3), st.sampled_from([1e-9, 0.1, 3]))
def test_any_dual_vectors_give_a_true_ceiling(seed, k, spread):
    rng = np.random.default_rng(seed)
    factor = correlated(rng, n=5).T
    near = factor * rng.choice([0, 1, -1, 0.5], (D, 1)) + spread * rng.standard_normal(factor.shape)
    ceilings = duality.ceilings(factor[2:], near[2:], k, np.sum(factor[:2] ** 2, axis=1))
    best = [variance for variance, _ in best_supports(factor @ factor.T, k)]
    assert np.all(ceilings[k - 1 :] >= np.array(best) * (1 - ROUNDING))


@pytest.mark.slow
@settings(max_examples=12)
@given(seeds, st.integers(1, 3), st.sampled_from(["scaled", "sparse", "kendall", "given"]), st.booleans())
def test_the_optimum_lies_between_a_fit_and_its_proof(seed, k, kind, polish):
    x = correlated(np.random.default_rng(seed), n=12)
    matrix, options = np.cov(x.T), {"k": k, "sparsity": 5, "polish": polish, "prove": True}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enumeration, "ENUMERATION_WORK", 0)
        if kind == "scaled":
            matrix, fit = np.corrcoef(x.T), tighten.fit(x, scale=True, **options)
        elif kind == "kendall":
            taus = [[stats.kendalltau(first, second).statistic for first in x.T] for second in x.T]
            matrix, fit = np.sin(np.pi / 2 * np.array(taus)), tighten.fit(x, estimator="kendall", **options)
        elif kind == "sparse":
            fit = tighten.fit(sparse.csr_array(x), **options)
        else:
            fit = tighten.fit_covariance(matrix, len(x), **options)
    best = list(best_supports(matrix, k))[5 - k][0] / matrix.trace()
    assert fit.explained - ROUNDING <= best <= fit.upper_bound + ROUNDING


@pytest.mark.slow
def test_the_ceiling_is_close_to_the_optimum_that_enumeration_finds():
    shares = []
    for seed in range(8):
        covariance, k = estimate(correlated(np.random.default_rng(seed))), 1 + seed % 2
        best, support = list(best_supports(covariance.to_matrix(), k))[3]
        shares.append(best / proof.prove(covariance, support, k, np.inf))
    assert np.mean(shares) > 0.98


@pytest.mark.slow
def test_the_published_optima_of_pitprops_lie_just_under_their_ceilings(reference):
    matrix = pd.read_csv(reference / "pitprops_correlation.csv", index_col=0).to_numpy()
    covariance = from_matrix(matrix, 180)
    for size, published in {4: 2.937, 5: 3.406, 6: 3.771, 7: 3.996}.items():
        support = tighten.fit_covariance(matrix, 180, 1, size).support
        assert published - 5e-4 <= proof.prove(covariance, support, 1, np.inf) < 1.06 * published


@pytest.mark.slow
def test_the_proof_changes_nothing_but_the_ceiling_and_repeats():
    x = datasets.prepare(datasets.load("golub"), top_variable=300).values
    quick, proved = tighten.fit(x, 3, 30), tighten.fit(x, 3, 30, prove=True)
    np.testing.assert_array_equal(proved.basis, quick.basis)
    assert quick.explained / quick.upper_bound < 0.85 < 0.93 < proved.explained / proved.upper_bound
    assert tighten.fit(x, 3, 30, prove=True).upper_bound == proved.upper_bound


@pytest.mark.slow
def test_many_standardised_variables_of_few_samples_still_get_a_proof():
    """Here the dual vectors alone prove no more than that ŝ variables have a variance of ŝ."""
    x = np.random.default_rng(0).standard_normal((16, 120))
    fit = tighten.fit(x, 3, 20, scale=True, prove=True)
    assert fit.explained < fit.upper_bound < 0.95 * 20 / 120


def test_a_listener_can_stop_the_search():
    def stop(task, share_done):
        if share_done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), progress.listening(stop):
        proof.prove(estimate(correlated(np.random.default_rng(0))), np.arange(4), 1, np.inf)


def test_the_descent_finds_the_floor_of_rosenbrocks_valley():
    points = descend(lambda at: (optimize.rosen(at), optimize.rosen_der(at)), np.zeros(4))
    np.testing.assert_allclose(next(islice(points, 150, None)), 1, atol=1e-4)
