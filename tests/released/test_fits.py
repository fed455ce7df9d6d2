from itertools import groupby

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import tighten
from tighten import datasets, studies

SOLVER = {
    "default": {},
    "unpolished": {"polish": False},
    "penalties": {"rho": 0.3, "beta": 5.0, "polish": False},
    "thresholds": {"relax_threshold": 0.01, "tighten_threshold": 0.001, "polish": False},
}
MATRIX = {"uncentred": {"center": False}, "scaled": {"scale": True}, "kendall": {"estimator": "kendall"}}


@pytest.fixture
def x():
    """Two components on eight of 40 variables. RandomState's stream is the same in every NumPy."""
    random = np.random.RandomState(0)
    values = random.standard_normal((150, 40))
    values[:, [3, 11, 17, 30]] += random.standard_normal((150, 1)) * [2.4, 2.0, -1.8, 1.6]
    values[:, [5, 8, 22, 39]] += random.standard_normal((150, 1)) * [1.7, -1.4, 1.3, 1.2]
    values[:, 25] += 3
    return values


@pytest.fixture
def check_fit(as_released, recorded):
    def check(fit):
        assert isinstance(fit, tighten.Fit)
        as_released(support=fit.support, shape=fit.basis.shape, rho=fit.rho, beta=fit.beta)
        as_released(1e-4, ratio=fit.explained_variance_ratio)
        as_released(1e-2, basis=fit.basis[fit.support])
        assert not np.delete(fit.basis, fit.support, axis=0).any()
        np.testing.assert_allclose(fit.basis.T @ fit.basis, np.eye(fit.basis.shape[1]), atol=1e-9)
        explained = fit.explained_variance_ratio.sum()
        assert explained - 1e-9 <= fit.upper_bound <= recorded["upper_bound"] + 1e-6

        stages = [(stage, list(steps)) for stage, steps in groupby(fit.history, lambda step: step.stage)]
        as_released(stages=[stage for stage, _ in stages])
        for _, steps in stages:
            assert steps[-1].stop
            assert all(step.stop is None for step in steps[:-1])
        for step in fit.history:
            assert step.elapsed >= 0
            assert 0 <= step.explained <= 1
            assert step.basis.shape == fit.basis.shape
            assert not np.delete(step.basis, step.support, axis=0).any()
        assert list(fit.history[-1].support) == list(fit.support)
        assert fit.history[-1].explained == pytest.approx(explained)

    return check


@pytest.mark.parametrize("case", SOLVER | MATRIX)
def test_fit(case, x, check_fit):
    check_fit(tighten.fit(x, 2, 8, **(SOLVER | MATRIX)[case]))


@pytest.mark.parametrize("container", [pd.DataFrame, sparse.csr_array, sparse.csc_matrix])
def test_fit_of(container, x, check_fit):
    check_fit(tighten.fit(container(x * (abs(x) > 1)), k=2, sparsity=8))


@pytest.mark.parametrize("case", SOLVER)
def test_fit_covariance(case, x, check_fit):
    check_fit(tighten.fit_covariance(np.cov(x.T, bias=True), 150, 2, 8, **SOLVER[case]))


def test_the_documented_example(check_fit, as_released):
    x = datasets.prepare(datasets.load("sp500")).to_frame()
    fit = tighten.fit(x, k=3, sparsity=36)
    check_fit(fit)
    as_released(names=list(x.columns[fit.support]))


SUGGEST = {"default": {}, "given_k": {"k": 1}, "time_series": {"time_series": True}} | MATRIX


@pytest.mark.parametrize("case", SUGGEST)
def test_suggest(case, x, as_released):
    suggestion = tighten.suggest(x, **SUGGEST[case])
    as_released(k=suggestion.k, sparsity=suggestion.sparsity)
    assert isinstance(suggestion.message, str)
    assert suggestion.message


def test_suggest_for_dated_rows(x, as_released):
    suggestion = tighten.suggest(pd.DataFrame(x, pd.bdate_range("2021-01-04", periods=len(x))))
    as_released(k=suggestion.k, sparsity=suggestion.sparsity)


def test_noise_gets_no_suggestion():
    suggestion = tighten.suggest(np.random.RandomState(1).standard_normal((100, 20)))
    assert (suggestion.k, suggestion.sparsity) == (0, None)


BAD_CALLS = {
    "no_components": lambda x: tighten.fit(x, 0, 8),
    "too_sparse": lambda x: tighten.fit(x, 3, 2),
    "gaps": lambda x: tighten.fit(np.where(x > 3, np.nan, x), 2, 8),
    "estimator": lambda x: tighten.fit(x, 2, 8, estimator="other"),
    "rho": lambda x: tighten.fit(x, 2, 8, rho=-1),
    "not_square": lambda x: tighten.fit_covariance(x, 150, 2, 8),
    "suggest": lambda x: tighten.suggest(x, estimator="other"),
    "study": lambda x: studies.run("other"),
}


@pytest.mark.parametrize("case", BAD_CALLS)
def test_a_bad_argument_is_a_value_error(case, x):
    with pytest.raises(ValueError):
        BAD_CALLS[case](x)


STUDIES = {
    name: {"name": name, "runs": 1} for name in ("accuracy", "rate", "blessing", "tails", "dependence")
}
STUDIES["seeded"] = {"name": "dependence", "full": False, "runs": 2, "seed": 7}


@pytest.mark.parametrize("case", STUDIES)
def test_study(case, as_released, recorded):
    study = studies.run(**STUDIES[case])
    assert isinstance(study, studies.Study)
    assert all(isinstance(row, dict) for row in study.rows)
    as_released(verdict=study.verdict, holds=[check.holds for check in study.checks])
    table = pd.DataFrame(study.rows)
    assert set(recorded["columns"]) <= set(table)
    measured = [column for column in recorded["columns"] if column != "steps"]  # of the relax stage
    as_released(1e-2, rows={column: table[column].dropna().tolist() for column in measured})
    texts = [study.setup, *(text for it in study.checks for text in (it.claim, it.found, it.rule))]
    assert all(isinstance(text, str) and text for text in texts)
