import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tighten
from tighten.basin.lesson import PRESETS, STEP_TOLERANCE, Lesson, Setting
from tighten.basin.map import Slice, map_basin
from tighten.basin.trials import (
    SuccessRates,
    contraction_rate,
    decay,
    random_distances,
    success_rates,
    try_hand_overs,
    vary,
)
from tighten.theory.synthetic import planted_model, textbook

TEXTBOOK, FIGURE_2, FAINT, TOO_FAINT = PRESETS.values()


def projector_distance(first, second):
    return np.linalg.norm(first @ first.T - second @ second.T)


def over_seeds(setting, count):
    return [Lesson(setting.changed(seed=seed)) for seed in range(count)]


@pytest.fixture(scope="module")
def lesson():
    return Lesson(TEXTBOOK)


@pytest.fixture(scope="module")
def basin(lesson):
    return map_basin(lesson)


@pytest.mark.slow
def test_in_the_textbook_case_relax_enters_the_basin_and_tighten_improves_on_it():
    lessons = over_seeds(TEXTBOOK, 10)
    assert all(each.relaxed.distances[0] > each.radius for each in lessons)
    assert sum(each.tightened.error < each.relaxed.error <= each.radius for each in lessons) >= 9


def test_the_lesson_is_the_unpolished_fit_of_the_textbook_sample():
    model, sample = textbook(3)
    threshold = STEP_TOLERANCE / np.sqrt(6 * np.log(200) / 600)
    fit = tighten.fit(sample, k=2, sparsity=6, polish=False, tighten_threshold=threshold)
    shown = Lesson(TEXTBOOK.changed(seed=3))
    expected = [projector_distance(model.basis, iterate.basis) for iterate in fit.history]
    assert [*shown.relaxed.distances, *shown.tightened.distances[1:]] == pytest.approx(expected, abs=1e-6)


@pytest.mark.slow
def test_in_figure_2_relax_stalls_outside_the_circle_and_tighten_succeeds_all_the_same():
    figure = Lesson(FIGURE_2)
    assert figure.relaxed.error > figure.radius
    assert figure.tightened.succeeds
    assert figure.traps


@pytest.mark.slow
def test_the_faint_presets_are_as_named_over_many_seeds():
    faint = over_seeds(FAINT, 10)
    assert sum(each.tightened.succeeds for each in faint) > sum(each.from_pca.succeeds for each in faint)
    assert sum(each.tightened.succeeds for each in over_seeds(TOO_FAINT, 10)) <= 2


def test_counts_are_moved_to_between_k_and_d():
    assert Setting(d=50, k=3, true_sparsity=1, sparsity=100).feasible() == Setting(
        d=50, k=3, true_sparsity=3, sparsity=50
    )


@given(st.integers(1, 4), st.floats(0.01, 0.99), st.floats(-3.1, 3.1), st.integers(0, 100))
def test_a_start_is_drawn_at_its_true_distance_and_flattens_to_its_own_point(k, share, angle, seed):
    rng = np.random.default_rng(seed)
    truth = planted_model(30, 6, [2] * k, rng).basis
    plane = Slice(truth, *rng.standard_normal((2, 30, k)))
    point = share * np.sqrt(2 * k) * np.exp(1j * angle)
    start = plane.subspace(point)
    rotation = np.linalg.qr(rng.standard_normal((k, k)))[0]
    assert start.T @ start == pytest.approx(np.eye(k))
    assert projector_distance(truth, start) == pytest.approx(abs(point))
    assert plane.project([start @ rotation], south=angle < 0)[0] == pytest.approx(point, abs=1e-6)


@pytest.mark.slow
def test_paths_that_leave_the_plane_keep_their_distances(lesson, basin):
    bases = lesson.relaxed.bases + lesson.tightened.bases
    expected = [projector_distance(lesson.truth, basis) for basis in bases]
    assert np.abs(basin.plane.project(bases)) == pytest.approx(expected)


@pytest.mark.slow
def test_the_map_has_a_trap_due_east_and_failures_only_far_outside_the_circle(lesson, basin):
    failures = basin.starts[~basin.succeeds]
    assert basin.trap.real > 1.4
    assert basin.trap.imag == pytest.approx(0, abs=1e-6)
    assert np.abs(failures).min() > 5 * lesson.radius
    assert np.sum(failures.real > 0) > np.sum(failures.real < 0)


@pytest.mark.slow
def test_following_a_start_ends_as_its_colour_says(lesson, basin):
    for start in range(0, len(basin.starts), 37):
        run, path = basin.follow(lesson, start)
        assert path[0] == pytest.approx(basin.starts[start])
        assert (run.succeeds, abs(path[-1])) == (basin.succeeds[start], pytest.approx(basin.errors[start]))


@pytest.mark.slow
def test_starts_end_as_they_do_under_200_steps_of_algorithm_1(lesson):
    starts = np.linalg.qr(np.random.default_rng(5).standard_normal((40, 200, 2)))[0]
    matrix, bases, each = lesson.covariance.to_matrix(), starts, np.arange(40)[:, None]
    for _ in range(200):
        kept = np.argsort(np.linalg.norm(bases, axis=2))[:, -6:]
        bases = np.linalg.qr(matrix[kept].mT @ np.linalg.qr(bases[each, kept])[0])[0]
    agreed = [
        lesson.tighten(start).succeeds == (projector_distance(lesson.truth, basis) < 0.7)
        for start, basis in zip(starts, bases, strict=True)
    ]
    assert np.mean(agreed) >= 0.95


@pytest.mark.slow
def test_without_traps_the_map_says_so():
    basin = map_basin(Lesson(Setting(d=50, sparsity=50)))
    assert basin.trap is None
    assert basin.succeeds.all()


@pytest.mark.slow
def test_the_basin_is_wide_and_still_hard_to_hit(lesson):
    success = success_rates(lesson)
    assert 1.5 < success.safe_distance < random_distances(200, 2, np.random.default_rng(0)).min()
    assert success.towards_traps.sum() < success.anywhere.sum()
    assert len(lesson.traps) > len(lesson.from_random) / 3


def test_the_safe_distance_ends_at_the_first_failure():
    distances = np.array([0.2, 0.5, 1.0])
    assert SuccessRates(distances, np.ones(3), np.array([1, 0.9, 1])).safe_distance == 0.2
    assert SuccessRates(distances, np.array([0.9, 1, 1]), None).safe_distance is None


@pytest.mark.parametrize(("d", "k"), [(4, 2), (50, 5)])
def test_random_starts_land_where_the_formula_says(d, k):
    squares = random_distances(d, k, np.random.default_rng(0), 2000) ** 2
    assert squares.mean() == pytest.approx(2 * k * (1 - k / d), rel=0.02)


@pytest.mark.slow
def test_relax_alone_never_catches_up_with_any_hand_over(lesson):
    tried = try_hand_overs(lesson)
    assert len(tried.endings) == len(tried.alone.distances) > len(lesson.relaxed.distances)
    assert tried.endings.max() < tried.alone.distances.min()


def test_tighten_decays_at_the_eigenvalue_ratio_of_its_block(lesson):
    values = np.linalg.eigvalsh(lesson.covariance.block(lesson.model.support))[::-1]
    observed = contraction_rate(decay(lesson, lesson.relaxed.bases[-1]))
    assert observed == pytest.approx(values[2] / values[1], rel=0.2)


def test_a_sweep_skips_impossible_values_and_shows_the_break():
    found = vary(TEXTBOOK, "sparsity", (1, 2, 6))
    assert list(found) == [2, 6]
    assert found[6].tightened < 0.1 < 1 < found[2].tightened
