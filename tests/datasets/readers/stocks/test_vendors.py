"""Known prices, written as each vendor writes them, give the same returns back."""

import io

import numpy as np
import pandas as pd
import pytest

from tighten.datasets import DataError, prepare

TICKERS = ["IBM", "LOW", "XOM", "OPEN", "KO", "NAV", "GE"]


class Market:
    """`true` has the total-return prices. The `raw` ones show a split and a dividend in each stock."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        days, stocks = random.integers(25, 45), random.integers(3, 8)
        start = pd.Timestamp("2019-01-01") + pd.Timedelta(days=int(random.integers(1500)))
        dates = pd.bdate_range(start, periods=days, name="Date")
        moves = random.normal(0, 0.015, (days, stocks))
        self.true = pd.DataFrame(
            random.uniform(20, 90, stocks) * np.exp(moves.cumsum(0)), dates, TICKERS[:stocks]
        )
        before = [np.arange(days)[:, None] < random.integers(2, days - 2, stocks) for _ in range(2)]
        self.shares = 0 * self.true + np.where(before[0], random.choice([2, 1.5, 4 / 3, 0.1], stocks), 1)
        self.income = 0 * self.true + np.where(before[1], 1, 1.02)
        self.raw = self.true * self.shares / self.income
        self.split = (self.shares.shift() / self.shares).fillna(1)
        self.volume = 0 * self.true + random.integers(10**5, 10**7, (days, stocks))
        self.returns = self.true.pct_change()
        self.ticker = self.each(list(self.true))
        self.number = self.each([str(10_001 + 7 * stock) for stock in range(stocks)])
        self.date = pd.DataFrame(dict.fromkeys(self.true, dates), dates)

    def each(self, labels):
        return pd.DataFrame([labels] * len(self.true), self.true.index, self.true.columns)

    def long(self, columns):
        """A row for each stock and date. A column is a dates × stocks table or one value."""
        flat = {
            name: cells.to_numpy().T.ravel() if hasattr(cells, "shape") else cells
            for name, cells in columns.items()
        }
        return pd.DataFrame(flat)

    def csv(self, columns, date_format=None):
        return self.long(columns).to_csv(index=False, date_format=date_format)

    def files(self, columns, name="{}.csv"):
        rows = self.long(columns).groupby(self.ticker.to_numpy().T.ravel())
        return {name.format(ticker): own[::-1].to_csv(index=False) for ticker, own in rows}

    def wide(self, measures, heading):
        columns = {
            heading.format(stock=s, measure=m): cells[s] for s in self.true for m, cells in measures.items()
        }
        return pd.DataFrame(columns).rename(columns=str.strip).to_csv()

    def under(self, measures, *header):
        """`header`: for each row its corner and a pattern for its cells."""
        cells = [{"stock": stock, "measure": measure} for stock in self.true for measure in measures]
        lines = [
            ",".join([corner, *(pattern.format(**cell) for cell in cells)]) for corner, pattern in header
        ]
        return "\n".join([*lines, self.wide(measures, "{stock} {measure}").partition("\n")[2]])


def bloomberg_blocks(m, header=True, serial=False, spacer=1):
    """Histories that start on different days, each packed to the top."""
    blocks = []
    for late, stock in enumerate(m.true):
        own = m.true[stock][late % 2 :]
        dates = (own.index - pd.Timestamp("1899-12-30")).days if serial else own.index.strftime("%m/%d/%Y")
        rows = [[f"{stock} US Equity", ""], *[["Date", "PX_LAST"]] * header, *zip(dates, own, strict=True)]
        blocks += [pd.DataFrame(rows, dtype=object), *[pd.DataFrame([""])] * spacer]
    return pd.concat(blocks, axis=1).to_csv(header=False, index=False)


def bloomberg_sheet(m):
    text = m.under(
        {"PX_LAST": m.raw, "PX_VOLUME": m.volume, "TOT_RETURN_INDEX_GROSS_DVDS": m.true},
        ("", "{stock} US Equity"),
        ("Dates", "{measure}"),
    )
    for stock in m.true:  # the name stands only over its first column
        text = text.replace(f"{stock} US Equity," * 2 + f"{stock} US Equity", f"{stock} US Equity,,")
    return "Start Date,1/1/2019\nEnd Date,\n\n" + text


def datastream(m):
    endings = {"P": "", "RI": " - TOT RETURN IND", "MV": " - MARKET VALUE"}
    text = m.under(
        {"P": m.raw, "RI": m.true, "MV": m.volume},
        ("Name", "{stock}<{measure}>"),
        ("Code", "U:{stock}({measure})"),
        ("CURRENCY", "U$"),
    )
    for code, ending in endings.items():
        text = text.replace(f"<{code}>", ending)
    return "Start,01/01/2019\nEnd,31/12/2024\nFrequency,D\n" + text


def bhavcopies(m, date, symbol, series, close):
    rows = m.long({symbol: m.ticker, series: "EQ", close: m.true, date: m.date})
    rows.loc[5:9, series] = "BE"  # a stock may trade in another series for a while
    bonds = rows[rows[symbol] == "XOM"].assign(**{series: "N1", close: 1000.0})
    days = pd.concat([rows, bonds]).groupby(date)
    return {f"{day:%d%m%Y}.csv": own.to_csv(index=False, date_format="%d-%b-%Y") for day, own in days}


def in_utc(m):
    zones = ["Asia/Tokyo", "America/New_York", "Europe/London", "Australia/Sydney", "Asia/Kolkata"] * 2
    histories = [
        own.tz_localize(zone).tz_convert("UTC") for (_, own), zone in zip(m.true.items(), zones, strict=False)
    ]
    return pd.concat(histories, axis=1, sort=True)


def melted(m):
    parts = [
        m.long({"date": m.date, "security": m.ticker, "field": field, "value": cells})
        for field, cells in (("PX_VOLUME", m.volume), ("PX_LAST", m.true))
    ]
    return pd.concat(parts).to_csv(index=False)


def in_excel(text):
    cells = pd.read_csv(io.StringIO(text), header=None, dtype=str)
    cells.to_excel(buffer := io.BytesIO(), header=False, index=False)
    return buffer.getvalue()


LAYOUTS = {
    "CRSP": lambda m: m.csv(
        {
            "PERMNO": m.number,
            "date": m.date,
            "TICKER": m.ticker,
            "PRC": -m.raw,
            "RET": m.returns.astype(object).where(m.returns.notna(), "C"),
            "RETX": m.returns - 0.01,
            "vwretd": 0.001,
        },
        "%Y%m%d",
    ),
    "CRSP with a factor": lambda m: m.csv(
        {
            "TICKER": m.ticker,
            "PERMNO": m.number,
            "date": m.date,
            "PRC": -m.true * m.shares,
            "CFACPR": m.shares,
            "VOL": m.volume,
        }
    ),
    "CRSP CIZ": lambda m: m.csv(
        {
            "PERMNO": m.number,
            "SecInfoStartDt": "1990-01-02",
            "Ticker": m.ticker,
            "PERMCO": 7,
            "DlyCalDt": m.date,
            "DlyPrc": m.raw,
            "DlyPrevPrc": m.raw,
            "DlyRetx": m.returns / 2,
            "DlyRet": m.returns,
            "DlyClose": m.raw,
        },
        "%Y%m%d",
    ),
    "Compustat daily": lambda m: m.csv(
        {
            "gvkey": "0" + m.number,
            "iid": "01",
            "datadate": m.date,
            "tic": m.ticker,
            "conm": "A CORP",
            "ajexdi": m.shares,
            "cshtrd": m.volume,
            "prccd": m.raw,
            "trfd": m.income,
        },
        "%Y%m%d",
    ),
    "Compustat issues": lambda m: m.csv(
        {
            "gvkey": "001690",
            "iid": m.number,
            "datadate": m.date,
            "tic": m.ticker,
            "prccm": m.raw,
            "trt1m": 100 * m.returns,
        }
    ),
    "Sharadar": lambda m: m.csv(
        {
            "ticker": m.ticker,
            "date": m.date,
            "open": m.raw,
            "close": m.raw,
            "volume": m.volume,
            "closeadj": m.true,
            "closeunadj": m.raw,
            "lastupdated": "2024-06-14",
        }
    ),
    "Tiingo": lambda m: m.files(
        {
            "date": m.date,
            "close": m.raw,
            "high": m.raw,
            "volume": m.volume,
            "adjClose": m.true,
            "adjHigh": m.true + 1,
            "divCash": 0,
            "splitFactor": m.split,
        }
    ),
    "a split's own factor": lambda m: m.csv(
        {"symbol": m.ticker, "date": m.date, "close": m.true * m.shares, "splitFactor": m.split}
    ),
    "a factor already applied": lambda m: m.files(
        {"Date": m.date, "Open": m.raw, "Close": m.true, "Stock Splits": m.split.replace(1, 0)}
    ),
    "Alpha Vantage": lambda m: m.files(
        {
            "date": m.date,
            "1. open": m.raw,
            "4. close": m.raw,
            "5. adjusted close": m.true,
            "6. volume": m.volume,
            "8. split coefficient": m.split,
        },
        "daily_adjusted_{}.csv",
    ),
    "FactSet": lambda m: m.csv(
        {
            "fsym_id": m.number + "-R",
            "ticker_region": m.ticker,
            "p_date": m.date,
            "p_price": m.true * m.shares,
            "p_split_factor": (1 / m.split).replace(1, np.nan),
        }
    ),
    "FactSet returns": lambda m: m.csv(
        {
            "requestId": m.ticker,
            "fsymId": m.number + "-R",
            "date": m.date,
            "adjDate": "2020-08-31",
            "totalReturn": 100 * m.returns,
            "currency": "USD",
        }
    ),
    "Tushare": lambda m: m.csv(
        {"ts_code": m.ticker, "trade_date": m.date, "close": m.raw, "adj_factor": m.income / m.shares},
        "%Y%m%d",
    ),
    "Stooq": lambda m: m.csv(
        {
            "<TICKER>": m.ticker,
            "<PER>": "D",
            "<DATE>": m.date,
            "<TIME>": "000000",
            "<OPEN>": m.raw,
            "<CLOSE>": m.true,
            "<VOL>": m.volume,
        },
        "%Y%m%d",
    ),
    "Refinitiv long": lambda m: m.csv(
        {"Instrument": m.ticker, "Date": m.date, "Price Close": m.raw, "Total Return": 100 * m.returns},
        "%Y-%m-%dT00:00:00Z",
    ),
    "a year beside the date": lambda m: m.csv(
        {"year": 2020, "date": m.date, "ticker": m.ticker, "close": m.true}
    ),
    "melted": melted,
    "NSE": lambda m: bhavcopies(m, "TIMESTAMP", "SYMBOL", "SERIES", "CLOSE"),
    "NSE since 2024": lambda m: bhavcopies(m, "TradDt", "TckrSymb", "SctySrs", "ClsPric"),
    "Bloomberg blocks": bloomberg_blocks,
    "Bloomberg pairs": lambda m: bloomberg_blocks(m, header=False, spacer=0),
    "Bloomberg with serial dates": lambda m: bloomberg_blocks(m, serial=True),
    "Bloomberg in a workbook": lambda m: in_excel(bloomberg_blocks(m)),
    "Bloomberg sheet": bloomberg_sheet,
    "Refinitiv wide": lambda m: m.under(
        {"TRDPRC_1": m.true, "ACVOL_UNS": m.volume, "BLKCOUNT": m.raw}, ("", "{stock}"), ("Date", "{measure}")
    ),
    "Datastream": datastream,
    "Datastream codes": lambda m: m.under({"P": m.raw, "RI": m.true}, ("Code", "U:{stock}({measure})")),
    "Datastream names": lambda m: m.wide({"": m.raw, "- TOT RETURN IND": m.true}, "{stock} {measure}"),
    "volumes": lambda m: m.wide(
        {"": m.true, "Volume": m.volume, "Market Cap": m.volume}, "{stock} {measure}"
    ),
    "quantmod": lambda m: m.wide(
        {"Close": m.raw, "Volume": m.volume, "Adjusted": m.true}, "{stock}.{measure}"
    ),
    "an unknown measure": lambda m: m.wide({"PE": m.raw, "Close": m.true}, "{measure}_{stock}"),
    "time zones": lambda m: in_utc(m).to_csv(),
    "time zones, long": lambda m: (
        in_utc(m).melt(var_name="Ticker", value_name="Close", ignore_index=False).dropna().to_csv()
    ),
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_true_returns_come_back(load, layout, seed):
    market = Market([seed, len(layout)])
    data = load(LAYOUTS[layout](market))
    assert sorted(data.labels) == sorted(market.true)
    assert list(data.samples.index) == list(market.true.index)
    prepared = prepare(data, log_returns=False, start=str(market.true.index[1].date()))
    returns = prepared.to_frame().set_axis(prepared.labels, axis=1)[market.true.columns]
    np.testing.assert_allclose(returns[-20:], market.returns[-20:], atol=1e-9)
    assert not [note.text for note in prepared.notes if note.warning]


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
    monkeypatch.setattr("tighten.datasets.readers.parsing.streams.BLOCK_BYTES", 2000)
    monkeypatch.setattr("tighten.datasets.readers.parsing.streams.FIRST_ROWS", 20)
    monkeypatch.setattr("tighten.datasets.readers.parsing.parquet.BATCH_ROWS", 50)
    if form != "text with a footer":
        monkeypatch.delattr("tighten.datasets.readers.interface.load_grid")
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
