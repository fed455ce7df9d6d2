"""What `fit` warns of, and what it keeps quiet about."""

import numpy as np
import pytest

import tighten
from tighten import datasets
from tighten.covariance.estimators import estimate
from tighten.result import Options
from tighten.solver import Solver
from tighten.theory.synthetic import textbook

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def x():
    return textbook(0)[1][:, :60]


@pytest.mark.parametrize("stage", ["relax", "tighten"])
def test_a_stage_that_did_not_converge(stage):
    noise = np.random.default_rng(0).standard_normal((100, 30))
    with pytest.warns(tighten.ConvergenceWarning, match=f"The {stage} stage") as caught:
        tighten.fit(noise, 2, 20, **{"relax_threshold": 1, f"{stage}_threshold": 1e-300})
    assert [warning.filename for warning in caught] == [__file__]


def test_a_penalty_that_hides_every_covariance(x):
    matrix = np.cov(x.T)
    with pytest.warns(tighten.PenaltyWarning, match="rho = 100 is too large"):
        tighten.fit_covariance(matrix, len(x), 2, 6, rho=100, relax_threshold=1)


def test_the_solver_itself_never_warns(x):
    fit = Solver(estimate(x)).fit(Options(2, 6, rho=100, tighten_threshold=1e-300))
    assert fit.rho == 100


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sp500", "golub", "pbmc", "tissue"])
def test_default_fits_of_real_data_are_quiet(name):
    values = datasets.prepare(datasets.load(name)).values
    for scale in (True, False):
        assert len(tighten.fit(values, 3, 36, scale=scale).support) == 36
