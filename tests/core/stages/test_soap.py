import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tighten.base.subspace import distance, orthonormalise, varimax
from tighten.covariance.estimators import estimate, from_matrix
from tighten.stages.iterate import Stop
from tighten.stages.soap import soap
from tighten.theory.constants import basin_radius, gamma
from tighten.theory.synthetic import textbook


def plain_truncation(basis, sparsity):
    kept = np.argsort(-np.linalg.norm(basis, axis=1))[:sparsity]
    return np.linalg.qr(basis * np.isin(np.arange(len(basis)), kept)[:, None])[0]


def test_steps_are_those_of_algorithm_1():
    covariance = estimate(textbook(1)[1])
    start = orthonormalise(np.random.default_rng(0).standard_normal((200, 2)))
    basis = plain_truncation(start, 12)
    for iterate in soap(covariance, start, 12, max_steps=10, tolerance=0):
        assert distance(iterate.basis, basis) < 1e-9
        basis = plain_truncation(np.linalg.qr(covariance.to_matrix() @ basis)[0], 12)


def test_the_exact_finish_is_the_limit_of_the_iteration():
    model, x = textbook(2)
    *_, finished = soap(estimate(x), model.basis, 6)
    *_, iterated = soap(estimate(x), model.basis, 6, tolerance=1e-13)
    assert (finished.stop, iterated.stop) == (Stop.SETTLED, Stop.SMALL_STEP)
    assert distance(finished.basis, iterated.basis) < 1e-9


def test_it_is_not_drawn_to_a_negative_eigenvalue():
    matrix = 1.9 * np.eye(8) - 0.9 * np.ones((8, 8))  # eigenvalues 1.9 and −5.3
    start = orthonormalise(np.random.default_rng(0).random((8, 1)))
    *_, last = soap(from_matrix(matrix, 50), start, 8, tolerance=1e-10)
    assert last.explained * 8 == pytest.approx(1.9)


@given(st.integers(0, 10**6), st.integers(1, 4))
def test_distance_is_that_of_the_projections_and_ignores_rotation(seed, k):
    first, second = map(orthonormalise, np.random.default_rng(seed).standard_normal((2, 9, k)))
    assert distance(first, second) == pytest.approx(np.linalg.norm(first @ first.T - second @ second.T))
    assert distance(first, varimax(first)) < 1e-9


def test_varimax_separates_mixed_modules():
    modules = np.kron(np.eye(2), np.full((4, 1), 0.5))
    rotated = varimax(modules @ np.array([[0.8, 0.6], [-0.6, 0.8]]))
    np.testing.assert_allclose(np.sort(np.abs(rotated)), np.tile([0, 0.5], (8, 1)), atol=1e-6)


def test_gamma_and_radius_of_the_textbook_model():
    assert gamma(np.array([8, 8, 1]), 2) == pytest.approx(11 / 25)
    assert basin_radius(np.array([8, 8, 1]), 2) == pytest.approx(0.23, abs=0.005)
