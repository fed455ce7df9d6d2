"""Known prices, written as each vendor writes them, give the same returns back."""

import io

import numpy as np
import pandas as pd
import pytest
from made_up.market import Market
from made_up.vendors import LAYOUTS

from tighten.datasets import DataError, prepare


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_true_returns_come_back(load, layout):
    market = Market(list(LAYOUTS).index(layout))
    data = load(LAYOUTS[layout](market))
    assert sorted(data.labels) == sorted(market.true)
    assert list(data.samples.index) == list(market.true.index)
    prepared = prepare(data, log_returns=False, start=str(market.true.index[1].date()))
    returns = prepared.to_frame().set_axis(prepared.labels, axis=1)[market.true.columns]
    np.testing.assert_allclose(returns[-20:], market.returns[-20:], atol=1e-9)
    assert not [note.text for note in prepared.notes if note.warning]


@pytest.mark.slow
@pytest.mark.parametrize(
    "layout", ["CRSP", "Compustat daily", "Compustat issues", "melted", "time zones, long"]
)
@pytest.mark.parametrize("form", ["text", "text with a footer", "Parquet"])
def test_a_streamed_table_reads_as_a_small_one_does(load, monkeypatch, layout, form):
    content = LAYOUTS[layout](Market(5)) + "Source: a vendor\n" * (form == "text with a footer")
    if form == "Parquet":
        content = pd.read_csv(io.StringIO(content), dtype={"gvkey": str}).to_parquet()
    small = load(content)
    monkeypatch.setattr("tighten.datasets.readers.formats.large.LARGE_BYTES", 0)
    monkeypatch.setattr("tighten.datasets.readers.formats.large.FIRST_ROWS", 20)
    monkeypatch.setattr("tighten.datasets.readers.parsing.cells.BLOCK_CELLS", 50)
    if form != "text with a footer":
        monkeypatch.delattr("tighten.datasets.readers.formats.tables.load_grid")
    streamed = load(content)
    assert (streamed.digest, streamed.notes) == (small.digest, small.notes)
    pd.testing.assert_frame_equal(streamed.features, small.features)


@pytest.mark.parametrize("form", ["wide", "long", "files"])
@pytest.mark.parametrize(("ends", "other_ends"), [("BME", "ME"), ("W-FRI", "W-THU")])
def test_periods_that_end_on_different_days_are_matched(load, form, ends, other_ends):
    true = Market(0).true.iloc[:20, :2]
    stocks = {
        name: pd.Series(
            true[name].to_numpy(),
            pd.date_range("2020-01-01", periods=20, freq=rule, name="Date"),
            name="Close",
        )
        for name, rule in zip(true, (ends, other_ends), strict=True)
    }
    forms = {
        "wide": pd.concat(stocks, axis=1, sort=True).to_csv(),
        "long": pd.concat(stocks, names=["Ticker"]).to_csv(),
        "files": {f"{name}.csv": history.to_csv() for name, history in stocks.items()},
    }
    np.testing.assert_array_equal(load(forms[form]).values, true)


def test_closing_times_stay_on_their_day(load):
    true = Market(0).true
    closes = true.set_axis(true.index + pd.Timedelta(hours=21)).tz_localize("UTC")
    assert list(load(closes.to_csv()).samples.index) == list(true.index)


@pytest.mark.parametrize("code", [-66, -77, -88, -99, -999, 9999])
def test_codes_for_missing_returns_are_gaps(load, code):
    returns = Market(0).returns[1:].copy()
    returns.iloc[4, 1] = code
    data = load(returns.to_csv())
    np.testing.assert_array_equal(data.values, returns.replace(code, np.nan))
    assert [note.items for note in data.notes if note.warning] == [(f"LOW {returns.index[4].date()}",)]


def test_a_changed_ticker_stays_one_stock(load):
    data = load(
        "PERMNO,date,TICKER,RET\n13407,20220609,META,.02\n13407,20220608,FB,.01\n13407,20220610,,.03\n"
    )
    assert data.features.loc["13407", ["symbol", "former_symbol"]].tolist() == ["META", "FB"]


@pytest.mark.parametrize(
    "names", [["LOW US Equity", "OPEN US Equity", "KO US Equity"], ["Open Text", "T Rowe Price", "LOW.N"]]
)
def test_names_that_hold_the_name_of_a_measure(load, names):
    assert list(load(Market(0).true.iloc[:, :3].set_axis(names, axis=1).to_csv()).features.index) == names


def test_dates_for_each_stock_in_an_unknown_layout_are_refused(load):
    rows = "".join(f"A,2024-01-{day},{day},B,2024-01-{day + 1},{2 * day}\n" for day in range(10, 20))
    with pytest.raises(DataError, match="different dates"):
        load("Ticker,Date,Close,Ticker,Date,Close\n" + rows)
    with pytest.raises(DataError, match="different dates"):
        load(
            "A,Date,B,Date\n" + "".join(f"{day},2024-01-{day},5,2024-01-{day + 1}\n" for day in range(10, 20))
        )
