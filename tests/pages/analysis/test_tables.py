from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from tighten.datasets import Dataset
from tighten.pages.analysis import tables
from tighten.pages.analysis.opening import opening_settings
from tighten.pages.analysis.settings import OWN_DATA, Settings
from tighten.pages.analysis.workspace import Workspace


def analyse(chosen, data=None):
    return Workspace(chosen, data).problem().analyse(chosen)


def factors(seed, n, d):
    rng = np.random.default_rng(seed)
    values = rng.standard_normal((n, 3)) @ rng.standard_normal((3, d)) + rng.standard_normal((n, d))
    values = np.maximum(values * rng.uniform(0.5, 3, d), -1) + 1
    samples = pd.DataFrame(index=[f"s{row}" for row in range(n)])
    return Dataset("Mine", values, samples, pd.DataFrame(index=[f"v{at}" for at in range(d)]), "other")


def check_against_least_squares(analysis):
    x, scores = analysis.data.to_frame(), analysis.scores
    design = np.column_stack([np.ones(len(x)), scores / scores.std()])
    slopes = np.linalg.lstsq(design, x, rcond=None)[0]
    tracked = 1 - (x - design @ slopes).var() / x.var()
    table = tables.exposure_table(analysis).loc[x.columns]

    exposures = table[[f"Exposure to {name}" for name in scores]]
    np.testing.assert_allclose(exposures, (slopes[1:] / x.std().to_numpy()).T, atol=1e-7)
    np.testing.assert_allclose(table["R²"], tracked, atol=1e-7)
    nearest = scores.columns[np.abs(np.corrcoef(x.T, scores.T)[: x.shape[1], x.shape[1] :]).argmax(axis=1)]
    assert table["Nearest theme"].tolist() == nearest.tolist()
    total = np.average(tracked, weights=None if analysis.settings.scale else x.var())
    assert analysis.tracking == pytest.approx(total)


@pytest.mark.slow
@settings(max_examples=20)
@given(
    seed=st.integers(0, 99),
    shape=st.sampled_from([(40, 15), (12, 30)]),
    k=st.integers(1, 3),
    scale=st.booleans(),
    rotate=st.booleans(),
)
def test_exposures_and_tracking_are_those_of_least_squares(seed, shape, k, scale, rotate):
    chosen = Settings(OWN_DATA, k=k, sparsity=8, scale=scale, rotate=rotate, polish=False)
    check_against_least_squares(analyse(chosen, factors(seed, *shape)))


@pytest.mark.slow
def test_also_for_wide_sparse_data():
    data = factors(0, 30, 1100)
    chosen = Settings(OWN_DATA, k=2, sparsity=8, rotate=True, polish=False)
    check_against_least_squares(analyse(chosen, replace(data, values=sparse.csr_array(data.values))))


@pytest.fixture(scope="module")
def stocks():
    return analyse(opening_settings("sp500", joint=True))


@pytest.mark.slow
def test_also_for_the_stocks(stocks):
    check_against_least_squares(stocks)


@pytest.mark.slow
def test_followers_are_of_their_themes_sector():
    table = tables.exposure_table(analyse(opening_settings("sp500")))
    sectors = table.groupby("Theme")["Sector"].first()
    followers = table[table["Theme"].isna() & table["Follows"].notna()]
    assert len(followers) > 40
    assert (followers["Follows"].map(sectors) == followers["Sector"]).mean() > 0.95


def test_search_reads_plain_text_and_puts_a_whole_match_first(stocks):
    table = tables.exposure_table(stocks)
    assert list(tables.matching(table, " akamai").index) == ["AKAM"]
    assert tables.matching(table, "t").index[0] == "T"
    assert (tables.matching(table, "utilities")["Sector"] == "Utilities").sum() == 32
    assert tables.matching(table, ".*(").empty
    assert tables.matching(table, "nan").equals(table.loc[tables.matching(table.fillna(""), "nan").index])


def test_a_theme_may_be_named_like_a_column():
    data = factors(0, 40, 15)
    data = replace(data, features=data.features.assign(sector="Weight", symbol=list("ABCDEFGHIJKLMNO")))
    analysis = analyse(Settings(OWN_DATA, k=1, sparsity=5, rotate=True), data)
    table = tables.selection_table(analysis)
    assert set(table["Theme"]) == {"Weight"}
    assert table["Weight"].sum() == pytest.approx(1)
    assert tables.names_to_copy(analysis) == data.features["symbol"][table.index].tolist()
