import numpy as np
import pandas as pd
import pytest

from tighten.datasets import Dataset


@pytest.fixture(scope="session")
def table():
    """`table(values, kind, **traits)` is a Dataset of samples s0, s1… and features g0, g1…"""

    def make(values, kind, **traits):
        n, d = values.shape
        ids = (
            pd.bdate_range("2021-01-04", periods=n) if kind == "returns" else [f"s{row}" for row in range(n)]
        )
        features = pd.DataFrame(index=[f"g{column}" for column in range(d)])
        return Dataset("test", values, pd.DataFrame(traits, index=ids), features, kind)

    return make


@pytest.fixture(scope="session")
def bulk():
    """`bulk(n, d, seed)` draws negative binomial counts with the dispersion 0.05 + 2/μ, at uneven depths."""

    def draw(n=8, d=400, seed=0):
        rng = np.random.default_rng(seed)
        levels = np.exp(rng.uniform(1, 8, d))
        size, means = 1 / (0.05 + 2 / levels), np.outer(rng.uniform(0.6, 1.6, n), levels)
        return rng.negative_binomial(size, size / (size + means)).astype(float)

    return draw
