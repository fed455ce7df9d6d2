"""A fit's ceiling on both sides of each size at which the arithmetic changes."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up.awkward import ESTIMATORS, TABLES, D
from scipy import linalg, sparse

import tighten
from tighten import solver
from tighten.bounds import duality, exact, proof
from tighten.covariance import cache, candidates, estimators, lanczos, operators, screening
from tighten.covariance.estimators import estimate, from_matrix
from tighten.stages import enumeration, polish

# Each group, if it is set, sends a table of D columns down the path that only large ones take otherwise.
THRESHOLDS = {
    "no matrix": [(estimators, "MAX_MATRIX_SIZE", 0)],
    "Lanczos": [(operators, "MAX_DIRECT_SOLVE", 0), (cache, "USUAL_COMPONENTS", 1)],
    "working set": [(solver, "MAX_RELAXED_WHOLE", 0), (solver, "WORKING_SET", 4)],
    "low variances skipped": [(screening, "MIN_SCREENED", 3), (screening, "NEIGHBOURS", 2)],
    "sketch": [(screening, "MAX_WORK", 1), (screening, "MIN_SKETCH_ROWS", 4)],
    "candidates": [(screening, "WIDE", 0), (candidates, "MAX_CANDIDATES", 8), (candidates, "ANCHORS", 2)],
    "shortlist": [(polish, "SHORTLIST", 0)],
    "reduced proof": [(proof, "MIN_REDUCED", 5), (proof, "MAX_REDUCED", 5), (exact, "MAX_MATRIX", 4)],
}


def optimum(matrix, k, sparsity):
    supports = np.array(list(combinations(range(len(matrix)), sparsity)))
    return np.linalg.eigvalsh(matrix[supports[:, :, None], supports[:, None]])[:, -k:].sum(axis=1).max()


@pytest.mark.slow
@pytest.mark.parametrize("table", ["ties", "equal blocks", "copied columns", "sparse", "constant columns"])
@settings(max_examples=10)
@given(st.integers(0, 10**6), st.sampled_from(ESTIMATORS))
def test_the_optimum_lies_under_both_ceilings_on_every_path(table, seed, estimator):
    rng = np.random.default_rng(seed)
    x = TABLES[table](rng)
    matrix = estimate(x, **estimator).to_matrix()
    k = rng.integers(1, min(3, np.linalg.matrix_rank(matrix)) + 1)
    sparsity = rng.integers(k, D + 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enumeration, "ENUMERATION_WORK", 0)
        patch.setattr(duality, "MAX_STEPS", 5)
        for group in THRESHOLDS.values():
            for module, name, value in group if rng.random() < 0.6 else []:
                patch.setattr(module, name, value)
        fitter = solver.Solver(estimate(x, **estimator))
        quick = fitter.fit(solver.Options(k, sparsity, polish=rng.random() < 0.3))
        full = fitter.proved(quick)
    best = optimum(matrix, k, sparsity) / matrix.trace()
    assert quick.explained * (1 - 1e-8) <= best <= full.upper_bound * (1 + 1e-8)
    assert full.upper_bound <= quick.upper_bound * (1 + 1e-12) < np.inf


def five_blocks(d, size=30, distractors=15):
    """Five equal blocks, which are the best list, and single variables that each vary more than a member."""
    block = 0.8 + 0.2 * np.eye(size)
    singles = np.linspace(8, 12, distractors) * size / 30
    return linalg.block_diag(*[block] * 5, np.diag(singles), np.eye(d - 5 * size - distractors))


@pytest.mark.slow
@pytest.mark.parametrize("direct_up_to", [200, 2000])
@pytest.mark.parametrize("distractors", [15, 150])
def test_five_equal_blocks_are_found_and_proved(direct_up_to, distractors, monkeypatch):
    monkeypatch.setattr(operators, "MAX_DIRECT_SOLVE", direct_up_to)
    order = np.random.default_rng(distractors).permutation(400)
    fit = tighten.fit_covariance(five_blocks(400, distractors=distractors)[order][:, order], 1000, 5, 150)
    assert sorted(order[fit.support]) == list(range(150))
    assert fit.upper_bound == pytest.approx(fit.explained)


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_a_lanczos_run_that_misses_an_eigenvalue_gives_no_false_ceiling(store, monkeypatch):
    def without_the_largest(product, size, count, tolerance):
        values, vectors = lanczos.leading_by_lanczos(product, size, count + 1, tolerance)
        return values[1:], vectors[:, 1:]

    monkeypatch.setattr(operators, "leading_by_lanczos", without_the_largest)
    monkeypatch.setattr(operators, "MAX_DIRECT_SOLVE", 30)
    monkeypatch.setattr(estimators, "MAX_MATRIX_SIZE", 0)
    x = np.random.default_rng(0).standard_normal((50, 40))
    x[:, :5] += 3 * x[:, :1]
    values = np.linalg.eigvalsh(np.cov(x.T))
    assert tighten.fit(store(x), 1, 40).upper_bound >= values[-1] / values.sum()
    assert tighten.fit(store(x), 1, 5).upper_bound < np.inf


@pytest.mark.parametrize("tolerance", [1e-3, 1e-8])
def test_lanczos_finds_every_copy_of_a_repeated_eigenvalue(tolerance, monkeypatch):
    monkeypatch.setattr(operators, "MAX_DIRECT_SOLVE", 0)
    matrix = five_blocks(300)
    values, vectors = from_matrix(matrix, 1000).leading(11, tolerance)
    assert values == pytest.approx(np.linalg.eigvalsh(matrix)[:-12:-1], rel=tolerance)
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(11), atol=1e-6)


def test_fewer_samples_than_components_are_solved_directly(monkeypatch):
    monkeypatch.setattr(estimators, "MAX_MATRIX_SIZE", 0)
    x = np.random.default_rng(0).standard_normal((4, 30))
    values, vectors = estimate(x).leading(6)
    np.testing.assert_allclose(np.cov(x.T, ddof=0) @ vectors, vectors * values, atol=1e-12)
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(6), atol=1e-12)


def test_a_ceiling_under_the_fit_is_reported_and_not_given(monkeypatch):
    monkeypatch.setattr(solver, "ceiling", lambda *_: 0.1)
    x = np.random.default_rng(0).standard_normal((30, 40))
    with pytest.warns(RuntimeWarning, match="A proved ceiling"):
        assert tighten.fit(x, 2, 10).upper_bound == np.inf
