"""Adjusted prices and sectors from Yahoo Finance, through yfinance."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import Enum
from functools import partial
from typing import Any

import pandas as pd

from tighten.base.memo import Memo
from tighten.base.progress import track

from ..dataset import DataError, Dataset, Note
from ..words import counted

MOST_TICKERS = 600
# yfinance puts a ticker into its URLs unescaped. This admits ^GSPC, BRK-B, 7203.T, M&M.NS and EURUSD=X.
TICKER = re.compile(r"\^?[A-Z0-9]{1,11}([.&-][A-Z0-9]{1,11}){0,3}(=[XF])?")
SHARE_CLASS = re.compile(r"^([A-Z]{1,4})\.([AB])$")

# Under Yahoo's names for the sectors, so that typed tickers fall in with them.
READY_MADE = {
    "Basic Materials": "LIN APD SHW FCX NEM NUE",
    "Communication Services": "GOOGL META NFLX DIS VZ T",
    "Consumer Cyclical": "AMZN HD MCD NKE LOW SBUX",
    "Consumer Defensive": "PG KO PEP WMT COST CL",
    "Energy": "XOM CVX COP SLB EOG OXY",
    "Financial Services": "JPM BAC WFC GS MS C",
    "Healthcare": "JNJ PFE MRK UNH ABT AMGN",
    "Industrials": "CAT HON UNP BA DE UPS",
    "Real Estate": "AMT PLD SPG PSA O WELL",
    "Technology": "AAPL MSFT NVDA AMD ORCL TXN",
    "Utilities": "NEE DUK SO AEP XEL ED",
}
KNOWN_SECTORS = {ticker: sector for sector, tickers in READY_MADE.items() for ticker in tickers.split()}


class Failure(Enum):
    OFFLINE = "Yahoo could not be reached. Check the connection, then retry."
    RATE_LIMITED = "Yahoo is limiting requests. Wait a few minutes, then retry."
    UNKNOWN_TICKER = "Yahoo knows no such ticker. Check the spelling and the exchange suffix, as in 7203.T."
    NO_DATA = "Yahoo has no prices between these dates. Try other dates."
    BAD_REPLY = "Yahoo's reply made no sense. Retry in a while."


@dataclass(frozen=True)
class Download:
    """What arrived, if anything did, and by cause the tickers whose prices or sectors did not."""

    dataset: Dataset | None
    without_prices: dict[Failure, list[str]]
    without_sector: dict[Failure, list[str]]

    @property
    def losses(self) -> list[tuple[str, Failure, list[str]]]:
        """What is missing, why, and for which tickers."""
        kinds = {"prices": self.without_prices, "sector": self.without_sector}
        return [(what, *lost) for what, failures in kinds.items() for lost in failures.items()]


@dataclass(frozen=True)
class History:
    closes: pd.Series
    name: str
    currency: str


_histories: Memo[History] = Memo(2 * MOST_TICKERS)
_sectors: Memo[str] = Memo(10 * MOST_TICKERS)


def parse_tickers(text: str) -> list[str]:
    """The distinct tickers in `text`, as Yahoo spells them: BRK.B becomes BRK-B."""
    words = (word.lstrip("$") for word in re.findall(r"[^\s,;\"']+", text.upper()))
    return list(dict.fromkeys(SHARE_CLASS.sub(r"\1-\2", word) for word in words))


def download(tickers: Sequence[str], start: date, end: date) -> Download:
    """Daily prices from `start` to `end` inclusive. What arrived before is not asked for again that day."""
    if malformed := [ticker[:30] for ticker in tickers if not TICKER.fullmatch(ticker)]:
        raise DataError(f"Not a ticker: {', '.join(malformed[:10])}. Write them like AAPL, BRK-B or 7203.T.")
    if not 0 < len(tickers) <= MOST_TICKERS:
        raise DataError(f"Give between 1 and {MOST_TICKERS} tickers, separated by spaces or commas.")
    if start >= end:
        raise DataError("The first date must come before the last.")
    import yfinance

    yfinance.config.debug.hide_exceptions = False  # or every failure looks like a delisting
    ask = partial(_history, start=start, end=end)
    histories, without_prices = _gather(tickers, "Fetching prices", ask, _histories, start, end, date.today())
    unlisted = [ticker for ticker in histories if ticker not in KNOWN_SECTORS]
    sectors, without_sector = _gather(unlisted, "Fetching sectors", _sector, _sectors)
    result = Download(None, without_prices, without_sector)
    if not histories:
        return result
    notes = [
        Note(f"No {what} for {counted(len(lost), 'ticker')}. {failure.value}", tuple(lost), warning=True)
        for what, failure, lost in result.losses
    ]
    return replace(result, dataset=_join(histories, KNOWN_SECTORS | sectors).with_notes(*notes))


def _gather(
    tickers: Sequence[str], task: str, ask: Callable[[str], Any], memo: Memo[Any], *key: date
) -> tuple[dict[str, Any], dict[Failure, list[str]]]:
    """Ask about each ticker in turn. Once offline or refused, ask no more: it would only prolong the ban."""
    import yfinance

    answers: dict[str, Any] = {}
    failures: dict[Failure, list[str]] = {}
    for ticker in track(tickers, task):
        halted = failures.keys() & {Failure.OFFLINE, Failure.RATE_LIMITED}
        if halted and memo.peek((ticker, *key)) is None:
            failures[halted.pop()].append(ticker)
            continue
        try:
            answers[ticker] = memo.get((ticker, *key), partial(ask, ticker))
        except Exception as error:  # yfinance lets any error in an odd reply through
            failures.setdefault(_diagnose(error), []).append(ticker)
            yfinance.data.YfData.cache_get.cache_clear()  # or a retry would get the same reply
    return answers, failures


def _diagnose(error: Exception) -> Failure:
    from yfinance import exceptions

    if isinstance(error, exceptions.YFRateLimitError):
        return Failure.RATE_LIMITED
    if isinstance(error, exceptions.YFTzMissingError):
        return Failure.UNKNOWN_TICKER
    if isinstance(error, exceptions.YFPricesMissingError):
        return Failure.NO_DATA
    # The HTTP library makes OSErrors of error statuses and of broken JSON too.
    replied = isinstance(error, ValueError) or type(error).__name__ == "HTTPError"
    return Failure.OFFLINE if isinstance(error, OSError) and not replied else Failure.BAD_REPLY


def _history(ticker: str, start: date, end: date) -> History:
    import yfinance

    stock = yfinance.Ticker(ticker)
    table = stock.history(start=str(start), end=str(end + timedelta(days=1)), auto_adjust=True, actions=False)
    closes = table["Close"].dropna()
    if closes.empty:
        raise yfinance.exceptions.YFPricesMissingError(ticker, "")
    # Each exchange's own calendar day, so that Tokyo's Monday meets New York's.
    closes = closes.groupby(closes.index.tz_localize(None).normalize()).last()
    about = stock.get_history_metadata()
    return History(closes, about.get("longName") or about.get("shortName") or "", about.get("currency") or "")


def _sector(ticker: str) -> str:
    """Funds, indices and currencies have none."""
    import yfinance

    return yfinance.Ticker(ticker).info.get("sector") or "Unknown"


def _join(histories: dict[str, History], sectors: dict[str, str]) -> Dataset:
    prices = pd.DataFrame({ticker: history.closes for ticker, history in histories.items()}).sort_index()
    features = pd.DataFrame(
        [(history.name, sectors.get(ticker), history.currency) for ticker, history in histories.items()],
        index=prices.columns.rename("ticker"),
        columns=["name", "sector", "currency"],
    )
    notes = [Note("Used Yahoo's daily closes, adjusted for splits and dividends, and its names for sectors.")]
    if len(currencies := sorted(set(features["currency"]) - {""})) > 1:
        text = (
            f"Prices are in {', '.join(currencies)}, not converted. Exchanges that close at different "
            "hours look less correlated than they are; weekly returns help."
        )
        notes.append(Note(text, warning=True))
    dates = pd.DataFrame(index=prices.index.rename("date"))
    values = prices.to_numpy(float)
    return Dataset("Yahoo prices", values, dates, features, "prices", tuple(notes), credit="Yahoo Finance")
