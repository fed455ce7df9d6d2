from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tighten import datasets
from tighten.base.subspace import distance, refine_leading
from tighten.covariance.estimators import estimate
from tighten.stages.iterate import Stop
from tighten.stages.relax import admm, project_to_fantope, relax
from tighten.theory.synthetic import planted_model, textbook


@pytest.fixture
def cp():
    """Imported here, so that only the worker that runs these tests waits for it."""
    import cvxpy

    return cvxpy


def fantope(cp, variable, k):
    return [variable >> 0, np.eye(variable.shape[0]) - variable >> 0, cp.trace(variable) == k]


def small_covariance(seed, d=10, scale=1):
    rng = np.random.default_rng(seed)
    return estimate(planted_model(d, 4, (6 * scale, 4 * scale), rng).sample(60, rng))


@pytest.mark.parametrize("k", [1, 3, 6])
def test_projection_agrees_with_a_convex_solver(cp, k):
    matrix = np.random.default_rng(k).standard_normal((6, 6))
    matrix += matrix.T
    nearest = cp.Variable((6, 6), symmetric=True)
    cp.Problem(cp.Minimize(cp.sum_squares(nearest - matrix)), fantope(cp, nearest, k)).solve(cp.CLARABEL)
    np.testing.assert_allclose(project_to_fantope(matrix, k), nearest.value, atol=1e-3)


@given(st.integers(0, 10**6), st.integers(1, 7), st.sampled_from([0, 1e-9, 1e-2, 1, 1e9]))
def test_projection_lies_in_the_fantope(seed, k, size):
    matrix = size * np.random.default_rng(seed).integers(-2, 3, (7, 7)).astype(float)
    values = np.linalg.eigvalsh(project_to_fantope(matrix + matrix.T, k))
    assert values.sum() == pytest.approx(k)
    assert -1e-9 <= values[0] <= values[-1] <= 1 + 1e-9


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_run_to_convergence_it_agrees_with_a_convex_solver(cp, seed):
    covariance, k, rho = small_covariance(seed), 2, 0.3
    matrix, best = covariance.to_matrix(), cp.Variable((10, 10), symmetric=True)
    objective = cp.Maximize(cp.trace(matrix @ best) - rho * cp.sum(cp.abs(best)))
    cp.Problem(objective, fantope(cp, best, k)).solve(cp.CLARABEL)

    projected, _, _ = next(islice(admm(matrix, k, rho, 2.0), 1500, None))
    np.testing.assert_allclose(projected, best.value, atol=1e-3)
    *_, last = relax(covariance, k, rho, 2.0, max_steps=1000, tolerance=0)
    assert distance(last.basis, np.linalg.eigh(best.value)[1][:, -k:]) < 0.01


@pytest.mark.parametrize(("d", "scale"), [(10, 1), (80, 1), (80, 10)], ids=["all eigenpairs", "a few", "k"])
def test_steps_are_those_of_algorithm_3(d, scale):
    matrix, k, rho, beta = small_covariance(0, d, scale).to_matrix(), 2, 0.3, 2.0
    phi = theta = np.zeros((d, d))
    for projected, thresholded, scaled_dual in islice(admm(matrix, k, rho, beta), 8):
        pi = project_to_fantope(phi + (theta + matrix) / beta, k)
        target = pi - theta / beta
        phi = np.sign(target) * np.maximum(np.abs(target) - rho / beta, 0)
        theta = theta - beta * (pi - phi)
        np.testing.assert_allclose([projected, thresholded, beta * scaled_dual], [pi, phi, theta], atol=1e-10)


def test_single_precision_follows_the_average_in_double():
    covariance = estimate(textbook(0)[1][:, :80])
    iterates = list(relax(covariance, 2, 0.1, 5.0))
    total = sum(step[0] for step in islice(admm(covariance.to_matrix(), 2, 0.1, 5.0), len(iterates)))
    assert distance(iterates[-1].basis, np.linalg.eigh(total)[1][:, -2:]) < 1e-3


def test_refining_gives_the_leading_vectors_or_nothing():
    axes = np.linalg.qr(np.random.default_rng(0).standard_normal((30, 30)))[0]
    matrix = (axes * [5, 4, 1, *[0.01] * 27]) @ axes.T
    near = np.linalg.qr(axes[:, :2] + 0.1 * axes[:, 2:4])[0]
    np.testing.assert_allclose(np.abs(refine_leading(matrix, near).T @ axes[:, :2]), np.eye(2), atol=1e-12)
    assert refine_leading(matrix, axes[:, [0, 2]]) is None  # eigenvectors, but not the leading ones


def test_only_the_last_iterate_says_why_it_stopped():
    stops = [iterate.stop for iterate in relax(small_covariance(0), 2, 0.3, 2.0, max_steps=4, tolerance=0)]
    assert stops == [None, None, None, Stop.STEP_LIMIT]


@pytest.mark.slow
@pytest.mark.parametrize(("rho_share", "beta_factor"), [(0.35, 0.1), (0.35, 0.3), (0.6, 0.1), (0.6, 8)])
def test_it_does_not_report_convergence_while_the_dual_builds_up(rho_share, beta_factor):
    covariance = estimate(datasets.prepare(datasets.load("golub"), top_variable=150).values)
    matrix = covariance.to_matrix()
    rho = rho_share * np.abs(matrix - np.diag(matrix.diagonal())).max()
    beta = beta_factor * 150 * rho / np.sqrt(2)
    first, *_, last = relax(covariance, 2, rho, beta)
    *_, unstopped = relax(covariance, 2, rho, beta, tolerance=0)
    assert distance(first.basis, unstopped.basis) > 0.3
    assert distance(last.basis, unstopped.basis) < 0.2
