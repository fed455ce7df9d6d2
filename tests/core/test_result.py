"""A fit's themes and scores, against plain NumPy."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import tighten

MODULES = [[3, 9, 14, 20, 21], [0, 7, 25, 28], [5, 12, 17]]


def planted(strengths=(3, 2.5, 2), n=400):
    rng = np.random.default_rng(0)
    x = rng.standard_normal((n, 30))
    for module, strength in zip(MODULES, strengths, strict=True):
        x[:, module] += strength * rng.standard_normal((n, 1))
    x[:, 9] *= -1
    return x + np.arange(30) % 4


@pytest.fixture(scope="module")
def x():
    return planted()


@pytest.fixture(scope="module")
def frame(x):
    return pd.DataFrame(x).add_prefix("gene ")


@pytest.mark.parametrize("strengths", [(3, 2.5, 2), (2, 2.24, 2.58)], ids=["distinct", "equal variances"])
def test_each_theme_is_one_module(strengths):
    themes = tighten.fit(planted(strengths), 3, 12).themes
    assert sorted(sorted(theme.members) for theme in themes) == sorted(MODULES)


def test_themes_keep_the_subspace_and_its_variance(x):
    fit = tighten.fit(x, 3, 15)
    directions = np.column_stack([theme.direction for theme in fit.themes])
    shares = (x @ directions).var(axis=0) / x.var(axis=0).sum()
    np.testing.assert_allclose(directions @ directions.T, fit.basis @ fit.basis.T, atol=1e-9)
    np.testing.assert_allclose([theme.explained for theme in fit.themes], shares)
    assert list(shares) == sorted(shares, reverse=True)
    assert sorted(np.concatenate([theme.members for theme in fit.themes])) == list(fit.support)


def test_members_come_heaviest_first_and_keep_their_signs(x):
    theme = tighten.fit(x, 3, 12).themes[0]
    assert np.all(np.diff(np.abs(theme.loadings)) <= 0)
    assert list(theme.members[theme.loadings < 0]) == [9]


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array, sparse.csc_matrix, pd.DataFrame])
@pytest.mark.parametrize("center", [True, False])
@pytest.mark.parametrize("scale", [True, False])
def test_new_rows_are_scored_with_the_fitted_centre_and_scale(x, store, center, scale):
    x = np.where(np.abs(x) > 1, x, 0)
    old, new = x[:300], 2 * x[300:]
    fit = tighten.fit(store(old), 3, 12, center=center, scale=scale)
    centre = old.mean(axis=0) if center else 0
    spread = np.sqrt(((old - centre) ** 2).mean(axis=0)) if scale else 1
    np.testing.assert_allclose(fit.transform(store(new)), (new - centre) / spread @ fit.basis, atol=1e-10)


def test_scores_on_themes_have_the_themes_variances(x):
    fit = tighten.fit(x, 3, 12, scale=True)
    variances = fit.transform(x, themes=True).var(axis=0)
    np.testing.assert_allclose(variances / 30, [theme.explained for theme in fit.themes])


def test_kendall_scores_are_of_ranks(x):
    x = x.round()
    fit = tighten.fit(x, 3, 12, estimator="kendall")
    np.testing.assert_allclose(
        fit.transform(x), stats.zscore(stats.rankdata(x, axis=0)) @ fit.basis, atol=1e-10
    )
    np.testing.assert_allclose(fit.transform(np.full((1, 30), 1e3)), fit.transform(np.full((1, 30), 1e9)))


def test_a_constant_column_adds_nothing_to_scaled_scores():
    x = planted(n=5000)[:, :4]
    x[:, 1] = 0.1
    fit = tighten.fit(x, 1, 4, scale=True)
    np.testing.assert_allclose(fit.transform(x + np.array([0, 1, 0, 0])), fit.transform(x))


def test_after_fit_covariance_rows_are_taken_as_they_are(x, frame):
    fit = tighten.fit_covariance(frame.cov(), len(x), 3, 12)
    np.testing.assert_allclose(fit.transform(x), x @ fit.basis)
    np.testing.assert_allclose(fit.transform(frame.iloc[:, ::-1]), x @ fit.basis)


def test_reordered_columns_are_matched_by_name(x, frame):
    fit = tighten.fit(frame, 3, 12)
    shuffled = frame.sample(frac=1, axis=1, random_state=0)
    np.testing.assert_allclose(fit.transform(shuffled), (x - x.mean(axis=0)) @ fit.basis, atol=1e-10)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: frame.rename(columns={"gene 3": "other"}), "lacks 1 .* 'gene 3'"),
        (lambda frame: frame.iloc[:, 1:], "29 columns"),
        (lambda frame: frame.where(frame < 5), "missing"),
    ],
    ids=["renamed", "fewer", "gaps"],
)
def test_other_columns_are_refused(frame, change, message):
    with pytest.raises(ValueError, match=message):
        tighten.fit(frame, 3, 12).transform(change(frame))


def test_shared_names_must_keep_their_order(frame):
    twins = frame.rename(columns={"gene 3": "gene 0"})
    fit = tighten.fit(twins, 3, 12)
    np.testing.assert_allclose(fit.transform(twins), fit.transform(frame.to_numpy()))
    with pytest.raises(ValueError, match="share a name"):
        fit.transform(twins.iloc[:, ::-1])
