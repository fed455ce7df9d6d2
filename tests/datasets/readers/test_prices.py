import io

import numpy as np
import pandas as pd
import pytest

from tighten.datasets.dataset import DataError
from tighten.datasets.readers import File, Hints, interpret

HISTORY = "Date,Open,High,Low,Close,Adj Close,Volume\n2024-01-02,1,2,3,4,5,6\n2024-01-03,1,2,3,7,8,6\n"


def assert_holds(dataset, prices):
    assert sorted(dataset.features.index) == sorted(prices)
    assert list(dataset.samples.index) == list(prices.index)
    np.testing.assert_array_equal(dataset.to_frame()[prices.columns], prices)


def test_newest_first_is_turned_round(load, noted, prices):
    dataset = load(prices[::-1].to_csv())
    assert_holds(dataset, prices)
    assert noted(dataset, "newest first")


def test_dates_across_the_top(load, prices):
    assert_holds(load(prices.T.to_csv()), prices)


def test_a_repeated_date_keeps_its_last_row(load, noted):
    dataset = load("Date,A,B\n2024-01-02,1,2\n2024-01-03,3,4\n2024-01-02,5,6\n2024-01-02,,\n")
    assert dataset.values.tolist() == [[5, 6], [3, 4]]
    assert noted(dataset, "date repeats").items == ("2024-01-02",)


def test_times_are_kept_within_a_day(load):
    text = "Datetime,A\n" + "".join(f"2024-01-02 {hour}:30,{hour}\n" for hour in (9, 10, 11))
    assert list(load(text).samples.index.hour) == [9, 10, 11]


@pytest.mark.parametrize("heading", ["Ticker", "Name"])
def test_long(load, prices, heading):
    long = prices.rename_axis(columns=heading).stack().rename("Close").reset_index()
    dataset = load(long.assign(Open=1, Sector=long[heading].str[0]).sample(frac=1, random_state=0).to_csv())
    assert_holds(dataset, prices)
    assert dataset.groups["BRK.B"] == "B"


def test_long_with_numbered_stocks_and_raw_prices(load):
    dataset = load("PERMNO,date,PRC\n007,20240102,1\n010,20240102,2\n007,20240103,3\n010,20240103,4\n")
    assert dataset.to_frame().to_dict("list") == {"007": [1, 3], "010": [2, 4]}
    assert dataset.unadjusted


@pytest.mark.parametrize("mark", [",", ".", " ", "'", "\u00a0"])
def test_dates_that_a_spreadsheet_grouped_in_thousands(load, mark):
    first, second = (f"{number:,}".replace(",", mark) for number in (20240102, 20240103))
    dataset = load(f"PERMNO\tdate\tPRC\n7\t{first}\t1\n9\t{first}\t2\n7\t{second}\t3\n9\t{second}\t4\n")
    assert list(dataset.samples.index) == list(pd.to_datetime(["2024-01-02", "2024-01-03"]))
    assert dataset.values.tolist() == [[1, 2], [3, 4]]


def test_times_with_three_decimals_are_not_taken_for_dates(load):
    dataset = load("time,a,b\n45.293,1,2\n45.294,3,5\n45.295,4,4\n")
    assert not isinstance(dataset.samples.index, pd.DatetimeIndex)


def test_long_lists_values_given_twice(load, noted):
    dataset = load("date,ticker,close\n2024-01-02,A,1\n2024-01-02,A,2\n2024-01-03,A,3\n")
    assert dataset.values.tolist() == [[2], [3]]
    assert noted(dataset, "given twice").items == ("2024-01-02 A",)


@pytest.mark.parametrize("writer", ["to_csv", "to_excel", "to_parquet"])
@pytest.mark.parametrize("ticker_first", [False, True])
@pytest.mark.parametrize("levels", [["Price", "Ticker"], None])
def test_yfinance(load, noted, prices, writer, ticker_first, levels):
    prices = prices.rename(columns={"AAPL": "LOW"})
    fields = {"Adj Close": prices, "Close": prices + 1, "Low": prices + 2, "Volume": prices + 3}
    frame = pd.concat(fields, axis=1, names=levels)
    getattr(frame.swaplevel(axis=1).sort_index(axis=1) if ticker_first else frame, writer)(
        buffer := io.BytesIO()
    )
    assert_holds(dataset := load(buffer.getvalue()), prices)
    assert noted(dataset, "'Adj Close'")
    assert_holds(load(buffer.getvalue(), value_column="Low"), prices + 2)


def test_an_adjusted_close_for_failed_tickers_only_is_passed_over(load, prices):
    frame = pd.concat({"Adj Close": prices[["NA"]] * np.nan, "Close": prices}, axis=1)
    assert_holds(load(frame.to_csv()), prices)


def test_tickers_that_sound_like_fields(load, prices):
    prices = prices.set_axis(["LOW", "OPEN", "DAY", "ID"], axis=1)
    assert_holds(load(prices.to_csv()), prices)


def test_one_ticker_offers_its_columns():
    files = [File("MSFT.csv", HISTORY.encode())]
    reading = interpret(files)
    assert reading.dataset.to_frame()["MSFT"].tolist() == [5, 8]
    assert not reading.dataset.unadjusted
    assert reading.choices["value_column"].chosen == "Adj Close"
    roles = [reading.preview.verdicts[name].role for name in ("Date", "Open", "Adj Close")]
    assert roles == ["date", "ignored", "values"]
    for hints in (
        Hints(value_column="Close"),
        Hints(roles={"Close": "values"}),
        Hints(roles={"Adj Close": "ignored"}),
    ):
        assert interpret(files, hints).dataset.values.tolist() == [[4], [7]]
    with pytest.raises(DataError, match=r"no value column 'Last'. Choose one of 'Open'"):
        interpret(files, Hints(value_column="Last"))


@pytest.mark.parametrize(
    ("name", "ticker"),
    [
        ("BRK-B (1).csv", "BRK-B"),
        ("7203.T.csv.gz", "7203.T"),
        ("brk-b_us_d.csv", "BRK-B"),
        ("Coca-Cola Stock Price History.csv", "Coca-Cola"),
        ("HistoricalData_1700000000.csv", "HistoricalData_1700000000"),
    ],
)
def test_the_ticker_comes_from_the_file_name(load, name, ticker):
    assert list(load(HISTORY, name).features.index) == [ticker]


@pytest.mark.parametrize(("name", "is_adjusted"), [("aapl_us_d.csv", True), ("AAPL.csv", False)])
def test_stooqs_closes_allow_for_splits(load, name, is_adjusted):
    data = load("Date,Close\n2024-01-02,4\n2024-01-03,2\n", name)
    assert any(note.code == "adjusted" for note in data.notes) == is_adjusted


def test_a_file_per_ticker_joins_by_date(load, noted, zipped, prices):
    files = {f"{name}.csv": column.dropna().rename("Close")[::-1].to_csv() for name, column in prices.items()}
    extras = {"README.txt": "Prices of 4 stocks", "__MACOSX/._AAPL.csv": b"\0\5", "GONE.csv": "Date,Close\n"}
    dataset = load(zipped(files | extras), "stocks.zip")
    assert_holds(dataset, prices)
    assert len(noted(dataset, "newest first").items) == 4
    assert "GONE.csv" in noted(dataset, "without values").items[0]


def test_histories_merge_only_where_they_agree(load, prices):
    assert_holds(load({"a.csv": prices[:12].to_csv(), "b.csv": prices[10:].to_csv()}), prices)
    assert load({"a.csv": prices[:12].to_csv(), "b.csv": (prices[10:] / 2).to_csv()}).shape == (20, 8)


def test_prices_and_returns_do_not_join(load, prices):
    with pytest.raises(DataError, match=r"holds prices .* holds returns"):
        load({"a.csv": prices.to_csv(), "b.csv": prices.diff().to_csv()})


@pytest.mark.parametrize("scale", [1, 100])
def test_returns_stay_as_written(load, prices, scale):
    returns = (scale * np.log(prices).diff()).iloc[1:]
    assert_holds(dataset := load(returns.to_csv()), returns)
    assert (dataset.kind, dataset.percent) == ("returns", scale == 100)
    assert load(returns.to_csv(), percent=scale == 1).percent == (scale == 1)


def test_french(load, specimens):
    dataset = load(specimens["french.csv"])
    np.testing.assert_array_equal(dataset.values, [[0.12, np.nan], [2.68, -1.5]])
    assert list(dataset.samples.index.strftime("%Y%m")) == ["192607", "192608"]
    assert (list(dataset.features.index), dataset.kind, dataset.percent) == (
        ["Food", "Soda"],
        "returns",
        True,
    )
    assert load(specimens["french.csv"]["french.csv"].partition(b"Monthly\n")[2]).digest == dataset.digest
    firms = load(specimens["french.csv"], table="Number of Firms")
    assert (firms.values[0, 0], firms.kind, firms.percent) == (40, "other", False)


def test_french_factors_have_an_untitled_first_table(load):
    text = "From the CRSP database.\nThe T-bill is from Ibbotson, Inc.\n\n,Mkt-RF,RF\n192607, 2.96, 0.22\n"
    text += "192608, 2.64, 0.25\n\n Annual Factors: January-December\n,Mkt-RF,RF\n  1927, 29.47, 3.12\n"
    assert load(text).values.tolist() == [[2.96, 0.22], [2.64, 0.25]]
    assert load(text, table="Annual Factors: January-December").samples.index[0].year == 1927
