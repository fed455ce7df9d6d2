"""How each vendor would write a Market."""

import io

import numpy as np
import pandas as pd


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
