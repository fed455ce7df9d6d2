"""Calls may gain optional parameters; those released keep their name, place, kind and default."""

from inspect import Parameter, signature

import pytest

import tighten
from tighten import datasets, studies

MATRIX = {"center": True, "scale": False, "estimator": "sample"}
SOLVER = {"rho": None, "beta": None, "polish": True, "relax_threshold": None, "tighten_threshold": None}
HINTS = "kind orientation table layer value_column day_first decimal encoding"
STEPS = (
    "start end min_coverage log_returns set_aside_splits frequency remove_market normalise log exclude "
    "top_variable"
)
VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


@pytest.mark.parametrize(
    ("module", "name", "positional", "keywords"),
    [
        pytest.param(tighten, "fit", ["x", "k", "sparsity"], MATRIX | SOLVER, id="fit"),
        pytest.param(
            tighten, "fit_covariance", ["covariance", "n_samples", "k", "sparsity"], SOLVER, id="covariance"
        ),
        pytest.param(tighten, "suggest", ["x"], MATRIX | {"time_series": None, "k": None}, id="suggest"),
        pytest.param(datasets, "load", ["name"], {}, id="load"),
        pytest.param(datasets, "prepare", ["data"], {}, id="prepare"),
        pytest.param(datasets, "read", [], {}, id="read"),
        pytest.param(studies, "run", ["name"], {"full": False, "runs": None, "seed": 0}, id="run"),
    ],
)
def test_signature(module, name, positional, keywords):
    parameters = signature(getattr(module, name)).parameters
    required = [it for it in parameters.values() if it.default is it.empty and it.kind not in VARIADIC]
    assert [(it.name, it.kind) for it in required] == [
        (name, Parameter.POSITIONAL_OR_KEYWORD) for name in positional
    ]
    assert {name: (parameters[name].kind, parameters[name].default) for name in keywords} == {
        name: (Parameter.KEYWORD_ONLY, default) for name, default in keywords.items()
    }


def test_read_and_prepare_take_their_keywords():
    signature(datasets.read).bind("a.csv", "b.csv", "c.csv", **dict.fromkeys(HINTS.split()))
    signature(datasets.prepare).bind("data", **dict.fromkeys(STEPS.split()))


def test_a_data_error_is_a_value_error():
    assert issubclass(datasets.DataError, ValueError)
