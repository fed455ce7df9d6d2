from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import tighten
from tighten import datasets
from tighten.evidence import components
from tighten.evidence.components import count_components
from tighten.evidence.held_out import FOLDS, HeldOutCurve, held_out_curve
from tighten.evidence.observations import Observations
from tighten.theory.synthetic import planted_model

NOISES = {
    "unequal variances": lambda rng, shape: rng.standard_normal(shape) * rng.lognormal(0, 1, shape[1]),
    "wild entries": lambda rng, shape: rng.standard_t(3, shape),
    "wild samples": lambda rng, shape: rng.standard_normal(shape) / np.sqrt(rng.chisquare(4, (shape[0], 1))),
    "rare counts": lambda rng, shape: rng.poisson(0.05, shape).astype(float),
}


def modules(sizes, eigenvalues, seed=0, shape=(150, 60)):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal(shape)
    for end, size, eigenvalue in zip(np.cumsum(sizes), sizes, eigenvalues, strict=True):
        x[:, end - size : end] += rng.standard_normal((shape[0], 1)) * np.sqrt((eigenvalue - 1) / size)
    return x


def counted(x, **options):
    return count_components(Observations(x, **options), np.random.default_rng(0))


def answer(x, **options):
    found = tighten.suggest(x, **options)
    return found.k, found.sparsity


@pytest.mark.slow
def test_planted_models_are_recovered_nine_times_in_ten():
    right = 0
    for seed, sparsity in enumerate([10, 40, 20, 30, 15] * 2):
        k, rng = seed % 4 + 1, np.random.default_rng(seed)
        if seed < 5:
            x = planted_model(120, sparsity, [100, 60, 30, 15][:k], rng).sample(240, rng)
        else:
            x = modules(
                [len(part) for part in np.array_split(range(sparsity), k)], [10] * k, seed, (240, 120)
            )
        found = tighten.suggest(x)
        right += found.k == k and 0.8 <= found.sparsity / sparsity <= 1.4
    assert right >= 9


def test_pure_noise_gets_no_answer():
    found = [tighten.suggest(np.random.default_rng(seed).standard_normal((240, 300))) for seed in range(10)]
    silent = [it for it in found if (it.k, it.sparsity, it.curve) == (0, None, None)]
    assert len(silent) >= 9
    assert "No structure" in silent[0].message


@pytest.mark.parametrize("shape", [(100, 120), (1500, 15), (25, 800)])
@pytest.mark.parametrize("noise", NOISES)
def test_awkward_noise_is_no_structure_either(noise, shape):
    assert sum(counted(NOISES[noise](np.random.default_rng(seed), shape)) == 0 for seed in range(10)) >= 9


def test_a_weak_component_is_not_hidden_by_strong_ones():
    rng = np.random.default_rng(1)
    assert counted(planted_model(300, 10, [3000, 300, 30, 10], rng).sample(240, rng)) == 4


def test_a_loud_column_and_a_wild_sample_neither_count_nor_hide():
    x = modules([8, 8], [15, 10])
    x[:, -1] *= 10
    x[0] *= 30
    assert counted(x) == 2


def test_series_that_only_follow_their_own_past_are_no_structure():
    x = np.random.default_rng(0).standard_normal((240, 80))
    for day in range(1, 240):
        x[day] += 0.8 * x[day - 1]
    assert counted(x) > 0
    assert answer(pd.DataFrame(x, pd.date_range("2020-01-01", periods=240))) == (0, None)


def test_dense_structure_gets_no_sparsity():
    found = tighten.suggest(modules([60], [30]))
    assert (found.k, found.sparsity) == (1, None)
    assert found.enough < 60


@pytest.fixture(scope="module")
def two_modules():
    x = modules([6, 6], [12, 8])
    return x, tighten.suggest(x)


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [lambda x: x * 1e-8, lambda x: x * 1e8, lambda x: x + 1e7, np.float32, pd.DataFrame, sparse.csr_matrix],
)
def test_units_and_containers_change_nothing(two_modules, change):
    x, expected = two_modules
    found = tighten.suggest(change(x))
    assert (found.k, found.sparsity) == (expected.k, expected.sparsity) == (2, 12)
    np.testing.assert_allclose(found.curve.shares, expected.curve.shares, rtol=1e-4)


@pytest.mark.slow
def test_scaling_and_ranks_see_through_each_columns_units():
    x = modules([6, 6], [12, 8])
    assert answer(np.c_[x * np.geomspace(1e-4, 1e4, 60), np.full(150, 0.1)], scale=True) == (2, 12)
    assert answer(np.exp(2 * x), estimator="kendall") == (2, 12)


@pytest.mark.slow
def test_wide_data():
    k, sparsity = answer(modules([10, 10], [60, 40], shape=(60, 1200)))
    assert k == 2
    assert 16 <= sparsity <= 28


def test_a_given_k_is_kept_and_the_input_is_left_alone():
    x = modules([6, 6], [30, 8])
    before = x.copy()
    assert answer(x, k=1) == (1, 6)
    np.testing.assert_array_equal(x, before)


@pytest.mark.slow
def test_a_table_too_large_to_shuffle_says_how_much_was_tested(monkeypatch):
    monkeypatch.setattr(components, "MAX_CELLS", 6000)
    found = tighten.suggest(modules([8], [12], shape=(500, 20)))
    assert found.k == 1
    assert "300 of its 500 samples" in found.message


@pytest.mark.parametrize("container", [np.asarray, sparse.csr_array])
def test_each_fold_is_scored_in_the_centre_and_scale_of_the_others(container):
    x = np.maximum(modules([4], [9], shape=(50, 7)) + np.linspace(0, 2, 50)[:, None], 0)
    observations = Observations(container(x), scale=True, time_series=True)
    curve = held_out_curve(observations, 2, np.random.default_rng(0))
    for fold, share in zip(np.split(np.arange(50), FOLDS), curve.shares[:, -1], strict=True):
        seen = np.delete(x, fold, axis=0)
        unseen = (x[fold] - seen.mean(axis=0)) / seen.std(axis=0)
        basis = np.linalg.eigh(np.corrcoef(seen.T))[1][:, -2:]
        assert share == pytest.approx(np.sum((unseen @ basis) ** 2) / np.sum(unseen**2))


def test_the_one_standard_error_rule_compares_sizes_within_folds():
    gaps = np.array([[-5, -3, 0, -1], [-5, 1, 0, -1], [-5, -1, 0, -1]])
    curve = HeldOutCurve(np.array([2, 4, 8, 16]), np.array([[20], [50], [80]]) + gaps, np.ones(4))
    assert curve.error == pytest.approx([0, 2 / np.sqrt(3), 0, 0])
    assert curve.choice == 4


def test_held_out_tracking_is_a_regression_learnt_on_the_other_folds():
    x = modules([4, 3], [9, 6], shape=(50, 7))
    curve = held_out_curve(Observations(x, time_series=True), 1, np.random.default_rng(0))

    def tracked(fold, size):
        seen = np.delete(x, fold, axis=0)
        unseen, seen = x[fold] - seen.mean(axis=0), seen - seen.mean(axis=0)
        lists = map(list, combinations(range(7), size))
        best = max(lists, key=lambda columns: np.linalg.norm(seen[:, columns], 2))
        axis = np.linalg.svd(seen[:, best])[2][:1].T
        slopes = np.linalg.lstsq(seen[:, best] @ axis, seen)[0]
        return 1 - np.sum((unseen - unseen[:, best] @ axis @ slopes) ** 2) / np.sum(unseen**2)

    by_size = [
        np.mean([tracked(fold, size) for fold in np.split(np.arange(50), FOLDS)]) for size in curve.sizes
    ]
    np.testing.assert_allclose(curve.tracking, np.divide(by_size, by_size[-1]), rtol=1e-6)


@pytest.mark.parametrize(
    ("tracking", "enough"),
    [([0.3, 0.85, 0.91, 0.95, 0.97, 1], 20), ([0.3, 0.5, 0.64, 0.66, 0.73, 0.9], 20)],
    ids=["ninety per cent", "the knee"],
)
def test_enough_is_the_least_size_that_tracks_or_else_the_knee(tracking, enough):
    curve = HeldOutCurve(np.array([3, 10, 20, 60, 200, 500]), np.zeros((FOLDS, 6)), np.array(tracking))
    assert curve.enough == enough


@pytest.mark.slow
def test_real_cells_get_a_short_list_and_a_k_under_the_count():
    found = tighten.suggest(datasets.prepare(datasets.load("pbmc"), top_variable=250).values)
    assert found.standing_out >= 10
    assert 1 < found.k < 10
    assert found.enough < 100
    assert f"{int(100 * found.tracking)} %" in found.message


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.full((20, 3), np.nan), {}, "missing"),
        (np.ones((20, 3)), {}, "no variance"),
        (np.arange(20), {}, "shape"),
        (np.eye(4), {}, "too few"),
        (np.eye(20), {"estimator": "other"}, "estimator"),
        (np.eye(20), {"k": 0}, "whole number"),
        (np.eye(20), {"k": 20}, "rank"),
    ],
)
def test_bad_input_is_named(x, options, message):
    with pytest.raises(ValueError, match=message):
        tighten.suggest(x, **options)
