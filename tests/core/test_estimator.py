import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from tighten.estimator import SparsePCA


@pytest.fixture(scope="module")
def table():
    """Two modules of four columns among noise, away from zero. The second, weaker one sets the class."""
    rng = np.random.default_rng(0)
    x, factors = rng.standard_normal((150, 20)), rng.standard_normal((150, 2))
    x[:, :8] += np.repeat(factors * [3, 2], 4, axis=1)
    return pd.DataFrame(x + np.arange(20), columns=[f"g{at}" for at in range(20)]), factors[:, 1] > 0


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::tighten.SearchWarning")
@pytest.mark.parametrize("size", [None, 2])
def test_check_estimator(size):
    estimator_checks.check_estimator(SparsePCA(size=size), on_skip=None)


def test_with_a_size_each_component_is_one_module(table):
    model = SparsePCA(2, size=6).fit(table[0])
    assert [np.flatnonzero(row).tolist() for row in model.components_] == [[0, 1, 2, 3], [4, 5, 6, 7]]
    shares = model.transform(table[0]).var(axis=0) / table[0].var(ddof=0).sum()
    np.testing.assert_allclose(model.explained_variance_ratio_, shares)
    with pytest.raises(ValueError, match="either sparsity"):
        SparsePCA(2, 8, size=6).fit(table[0])


@pytest.mark.filterwarnings("ignore:X .* feature names")
@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_get_feature_names_out_error,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
    ],
)
def test_names_and_pandas_output(check):
    check("SparsePCA", SparsePCA())


@pytest.mark.slow
def test_a_grid_search_finds_that_the_class_needs_both_modules(table):
    pipeline = make_pipeline(SparsePCA(), LogisticRegression())
    grid = {"sparsepca__n_components": [1, 2], "sparsepca__sparsity": [2, 8]}
    search = GridSearchCV(pipeline, grid, cv=3, error_score="raise").fit(*table)
    best = search.best_estimator_[0]
    assert list(best.feature_names_in_[best.get_support()]) == [f"g{at}" for at in range(8)]
    assert search.best_score_ > 0.85


@pytest.mark.parametrize("scale", [False, True])
def test_keeping_everything_is_pca(table, scale):
    x = table[0].to_numpy()
    ours = SparsePCA(2, 100, scale=scale).fit(x)
    theirs = make_pipeline(StandardScaler(with_std=scale), PCA(2)).fit(x)
    assert np.allclose(ours.explained_variance_ratio_, theirs[1].explained_variance_ratio_)
    assert np.allclose(ours.transform(x), theirs.transform(x))
    assert np.allclose(
        ours.inverse_transform(ours.transform(x)), theirs.inverse_transform(theirs.transform(x))
    )


def test_rotating_separates_the_modules_and_rebuilds_the_same_rows(table):
    x = table[0]
    plain, rotated = SparsePCA(2, 8).fit(x), SparsePCA(2, 8, rotate=True).fit(x)
    assert np.abs(rotated.components_[:, :8]).argmax(axis=0).tolist() == [0] * 4 + [1] * 4
    rebuilt = rotated.inverse_transform(rotated.transform(x))
    assert np.allclose(rebuilt, plain.inverse_transform(plain.transform(x)))
    assert np.allclose(rebuilt[:, 8:], x.mean()[8:])


@pytest.mark.parametrize("form", [sparse.csr_matrix, sparse.csc_array])
def test_sparse_input_gives_what_dense_does(table, form):
    x = np.maximum(table[0].to_numpy() - np.arange(20), 0)
    assert np.allclose(SparsePCA(2, 8).fit_transform(form(x)), SparsePCA(2, 8).fit_transform(x))


def test_ranks_turn_back_into_values(table):
    x = np.exp(table[0].to_numpy()[:, :3])
    model = SparsePCA(3, 3, covariance="kendall").fit(x)
    assert np.allclose(model.inverse_transform(model.transform(x)), x)


def test_the_default_asks_for_no_more_components_than_the_data_have(table):
    x = table[0].to_numpy()[:, [0, 0, 1, 1]]
    assert SparsePCA().fit_transform(x).shape == (150, 2)


@pytest.mark.parametrize(
    "bad", [{"n_components": 0}, {"n_components": 21}, {"sparsity": 2.5}, {"covariance": "rank"}], ids=str
)
def test_a_bad_parameter_is_named(table, bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        SparsePCA(**bad).fit(table[0])
