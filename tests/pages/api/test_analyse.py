"""`tighten.analyse`, as someone in a notebook meets it."""

from pathlib import Path

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from made_up import themed

import tighten
from tighten import datasets
from tighten.datasets import DataError
from tighten.pages.analysis.opening import opening_settings, theme_sizes
from tighten.pages.analysis.settings import OWN_DATA, Settings
from tighten.pages.api import request
from tighten.pages.api.advice import KEYWORDS, remedies_by_code
from tighten.pages.export import large
from tighten.pages.wording import cautions

pytestmark = pytest.mark.filterwarnings("ignore::tighten.DataWarning")

STOCKS = themed.stocks(themed.moves(0, 300, market=1.0))
PRICES, SECTORS = STOCKS.to_frame(), STOCKS.features
PLANTED = {name.title(): {f"{name}{at}" for at in range(8)} for name in ("OIL", "BANK", "CHIP")}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def result():
    return tighten.analyse(PRICES, features=SECTORS, k=3, size=8)


def lists(result):
    return {theme: set(rows.index) for theme, rows in result.members.groupby("Theme")}


def test_the_tables_hold_the_planted_themes(result):
    assert lists(result) == PLANTED
    assert result.themes["Stands out"].all()
    assert list(result.scores) == list(result.themes.index)
    assert len(result.scores) == len(PRICES) - 1
    assert set(result.exposures.index) == set(PRICES)
    assert "Market" in result.exposures
    assert result.followers.empty


@pytest.mark.slow
def test_paths_and_a_dataset_give_what_dataframes_do(result):
    PRICES.to_csv("prices.csv")
    SECTORS.to_csv("sectors.csv")
    for other in (
        tighten.analyse(Path("prices.csv"), features="sectors.csv", k=3, size=8),
        tighten.analyse("prices.csv", "sectors.csv", k=3, size=8),
        tighten.analyse(STOCKS, **result.settings),
        tighten.analyse(PRICES, features=SECTORS["sector"], settings=result.settings),
    ):
        pd.testing.assert_frame_equal(other.members, result.members)


@pytest.mark.slow
def test_an_anndata_with_a_trait_removed_and_own_gene_sets():
    import anndata

    table, batch = themed.moves(1, 80), np.arange(80) % 2
    table.iloc[:, -10:] += 6 * batch[:, None]
    traits = pd.DataFrame({"batch": np.where(batch, "a", "b")}, table.index.astype(str))
    cells = anndata.AnnData(table.to_numpy() + 20, traits, pd.DataFrame(index=table.columns))
    before = cells.X.copy()
    first = tighten.analyse(cells, k=1, size=8, log=False)
    assert "remove=['batch']" in repr(first)
    sets = {"mine": [*PLANTED["Bank"], *table.columns[-20:]]}
    second = tighten.analyse(cells, k=1, log=False, remove="batch", gene_sets=sets, only={"gene_set": "mine"})
    assert set(second.members.index) <= PLANTED["Bank"]
    assert second.gene_list(["bank0", "BANK1"]).themes["In it"].tolist() == [2]
    np.testing.assert_array_equal(cells.X, before)


def test_the_themes_suit_what_a_filter_leaves_and_a_miss_is_a_warning():
    with pytest.warns(tighten.DataWarning, match="Bnak") as caught:
        found = tighten.analyse(STOCKS, only={"sector": ["Oil", "Chip", "Bnak"]}, end="2020-12-31")
    assert caught[0].filename == __file__
    assert found.data.shape[1] == 16
    assert found.scores.index[-1] == pd.Timestamp("2020-12-31")
    assert theme_sizes(found.data).items() <= found.settings.items()


@pytest.mark.parametrize("keywords", [{"joint": True}, {"rotate": False}, {"sparsity": 40}])
def test_the_joint_subspace_opens_as_it_always_did(keywords):
    opening, found = opening_settings(OWN_DATA, STOCKS, joint=True), tighten.analyse(STOCKS, **keywords)
    assert found.settings["sparsity"] == len(found.members) == opening.sparsity == 40
    assert found.settings["k"] == opening.k


@pytest.mark.slow
def test_results_share_nothing_with_each_other_or_with_the_caller():
    prices, sectors = PRICES.copy(), SECTORS.copy()
    first = tighten.analyse(prices, features=sectors, k=2, size=8)
    second = tighten.analyse(prices, features=sectors, k=1, size=4, end="2020-10-01")
    assert prices.equals(PRICES)
    assert sectors.equals(SECTORS)
    risk = second.portfolio({"OIL0": 1}).risk
    prices.iloc[:], sectors.iloc[:] = 1.0, "changed"
    first.scores.iloc[:] = 0.0
    first.data.values[:] = 0.0
    first.data.features["sector"] = "changed"
    assert (len(first.members), len(second.members)) == (16, 4)
    assert set(first.members["Sector"]) == {"Oil", "Bank"}
    assert first.portfolio({"OIL0": 1}).risk["Oil"] > 0.2
    assert second.portfolio({"OIL0": 1}).risk.equals(risk)
    assert np.ptp(first.figures["scores"].data[0].y) > 0


def test_neighbours_and_a_portfolio_agree_with_plain_regression(result):
    returns = np.log(PRICES).diff().dropna()
    standard = (returns - returns.mean()) / returns.std()
    market = standard.mean(axis=1)
    net = standard - np.outer(market, market @ standard / (market @ market))
    expected = net.corr()["BANK3"].drop("BANK3").sort_values(ascending=False)
    found = result.neighbours("bank3")["Correlation"]
    assert list(found.index) == list(expected.index)
    assert found.to_numpy() == pytest.approx(expected.to_numpy())
    with pytest.warns(tighten.DataWarning, match="NOPE"):
        risk = result.portfolio({"OIL0": 0.5, "OIL1": 0.4, "NOPE": 0.1}).risk
    assert list(risk.index) == ["Market", *result.themes.index, "Own"]
    assert risk.sum() == pytest.approx(1)
    assert risk[list(PLANTED)].idxmax() == "Oil"


@pytest.mark.slow
def test_compare_takes_a_result_data_or_a_part_of_this_data(result):
    later = themed.stocks(themed.moves(1, 300, (1.6, 1.3, 0), market=1.0), "2022-01-03")
    for other in (tighten.analyse(later, k=2, size=8), later.to_frame()):
        z = result.compare(other)["Z"]
        assert z["Chip"] < 2 < 5 < z[["Oil", "Bank"]].min()
    assert result.compare().equals(result.compare("last_third"))
    assert "Jan 2020 to" in result.compare(start="2020-10-01").attrs["summary"]
    with pytest.raises(DataError, match="in common"):
        result.compare(later.to_frame().add_prefix("X"))


def test_users_text_stays_text_in_the_summary():
    hostile = SECTORS.replace("Oil", "<script>x</script>")
    found = tighten.analyse(
        PRICES.rename(columns={"OIL0": "<b>\x1b[2J"}), features=hostile, k=1, lookup="oil1"
    )
    assert "<script>x</script>" in repr(found)
    assert "\x1b" not in repr(found)
    assert "&lt;script&gt;" in found._repr_html_()
    assert "<script>" not in found._repr_html_()
    assert "<b>\x1b" not in found._repr_html_()


@pytest.mark.slow
def test_a_keyword_that_the_opening_overrides_is_a_warning():
    rng = np.random.default_rng(0)
    counts = pd.DataFrame(rng.poisson(200 * rng.lognormal(0, 1, (200, 1)), (200, 6))).add_prefix("s")
    with pytest.warns(tighten.DataWarning, match="overrides log=False. Add stabilise=False"):
        tighten.analyse(counts.rename(index="G{}".format), k=1, size=3, log=False)


def test_noise_is_called_noise():
    with pytest.warns(tighten.DataWarning, match="No theme stands out"):
        found = tighten.analyse(themed.stocks(themed.moves(2, 100, (), market=1.0)), k=2)
    assert not found.themes["Stands out"].any()


@pytest.mark.slow
def test_save_writes_the_tables_and_a_project_that_opens_again(result):
    assert result.verdicts["Is it real?"].tolist() == ["Yes"] * 3
    assert all(isinstance(figure, go.Figure) for figure in result.figures.values())
    out = result.save("sp500")
    assert {path.stem for path in out.glob("*.csv")} == set(result.tables) >= {"verdicts", "followers"}
    assert pd.read_csv(out / "selection.csv", index_col=0)["Theme"].equals(result.members["Theme"])
    assert lists(tighten.analyse(out / "project.tighten")) == PLANTED
    assert list(
        lists(tighten.analyse(PRICES, features=SECTORS, settings=out / "tighten-settings.json", k=1))
    ) == ["Oil"]
    assert tighten.analyse("sp500", k=1, top_variable=20).data.name == datasets.load("sp500").name


@pytest.mark.parametrize(
    ("data", "keywords", "cause"),
    [
        (STOCKS, {"sise": 4}, "'sise'. Did you mean 'size'"),
        (STOCKS, {"k": 0}, "k must be"),
        (STOCKS, {"size": 4, "sparsity": 9}, "sparsity=9 is for the joint subspace, and size=4"),
        (STOCKS, {"stabilise": True}, "stabilise=True does not fit"),
        (STOCKS, {"kind": "returns"}, "kind is for files"),
        (STOCKS, {"features": 3}, "features must be a file"),
        (STOCKS, {"only": ["OIL0"]}, "OIL0"),
        (STOCKS, {"k": 1, "lookup": "OYL1"}, "Did you mean OIL1"),
        (STOCKS, {"k": 1, "holdings": {"NOPE": 1}}, "NOPE"),
        (STOCKS, {"benchmark": {"OIL0": 1}}, "Add holdings"),
        (STOCKS, {"compare_with": "halves", "compare_end": "2020-06-01"}, "different comparisons"),
        (STOCKS, {"compare_trait": "sex"}, "sample sheet"),
        (PRICES.to_numpy(), {}, "DataFrame"),
        ({"OIL0": [1, 2]}, {}, "not dict"),
        ("SP500", {}, "Did you mean 'sp500'"),
        ("nowhere.csv", {}, "no such file"),
        (None, {}, "nothing to analyse"),
    ],
)
def test_bad_input_names_its_cause_and_no_control_or_flag(data, keywords, cause):
    with pytest.raises(DataError, match=cause) as caught:
        tighten.analyse(data, **keywords)
    assert not any(word in str(caught.value) for word in ("--", "sidebar", "Compare page"))


def test_dense_pca_beside_the_search_changes_nothing(result, monkeypatch):
    monkeypatch.setattr(large, "MAX_VALUES", 100)
    found = tighten.analyse(STOCKS, **result.settings)
    pd.testing.assert_frame_equal(found.members, result.members)
    assert "The data are large" in repr(found)


def test_every_setting_is_a_keyword_and_every_caution_has_a_remedy():
    assert Settings().flat().keys() - {"data"} <= set(request.OPTIONS)
    codes = {code for name, code in vars(cautions).items() if name.isupper() and isinstance(code, str)}
    assert codes - {cautions.SEARCH_LIMITED} <= remedies_by_code(KEYWORDS).keys()  # its text has its remedy
