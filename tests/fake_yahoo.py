"""Yahoo's side of the wire, so that yfinance's own code runs without a network. Load it with runpy."""

import json
import zlib
from urllib.parse import urlsplit

import curl_cffi
import numpy as np
import pandas as pd
import yfinance
from curl_cffi import requests

from tighten.base.memo import Memo
from tighten.datasets.sources import yahoo, yahoo_requests

SECTORS = {"OILA": "Energy", "OILB": "Energy", "BANKA": "Financial Services", "BANKB": "Financial Services"}
CALENDAR = pd.date_range("2015-01-01", pd.Timestamp.today() + pd.Timedelta(days=2))
DAYS = CALENDAR[CALENDAR.day_of_week < 5]  # `bdate_range` takes a hundred times as long


class FakeYahoo:
    """Knows every ticker but NOPE, and has no prices for GONE.

    `trouble` maps part of a URL to a status, to a status and a body, or to "offline" or "timeout".
    """

    def __init__(self, patch, folder):
        self.requests, self.trouble = [], {}
        patch(requests.Session, "request", lambda _, method, url, **options: self.reply(url, options))
        patch(curl_cffi.Curl, "perform", self.refuse)  # libcurl bypasses Python's sockets
        patch(yahoo, "_histories", Memo(100))
        patch(yahoo, "_sectors", Memo(100))
        patch(yahoo_requests, "_failures", Memo(100))
        yfinance.set_tz_cache_location(str(folder))
        yfinance.data.YfData.cache_get.cache_clear()

    def refuse(self, *_, **__):
        raise SystemExit("a test tried to reach the network")

    def adjusted(self, ticker):
        sector = (yahoo.KNOWN_SECTORS | SECTORS).get(ticker, ticker + " alone")
        own, shared = (np.random.default_rng(zlib.crc32(text.encode())) for text in (ticker, sector))
        moves = 0.005 * own.standard_normal(len(DAYS)) + 0.01 * shared.standard_normal(len(DAYS))
        return pd.Series(50 * np.exp(moves.cumsum()), DAYS)

    def reply(self, url, options):
        self.requests.append(url)
        status = next((status for part, status in self.trouble.items() if part in url), None)
        if status == "offline":
            raise requests.exceptions.DNSError("Could not resolve host")
        if status == "timeout":
            raise requests.exceptions.Timeout("Operation timed out")
        if isinstance(status, int):
            status = (status, "Trouble")
        status, body = status or self.answer(url, options.get("params") or {})
        response = requests.Response()
        response.url, response.status_code, response.ok = url, status, status < 400
        response.content = (body if isinstance(body, str) else json.dumps(body)).encode()
        return response

    def answer(self, url, params):
        ticker = urlsplit(url).path.rpartition("/")[2]
        if "/chart/" in url:
            return self.chart(ticker, params)
        if "/quoteSummary/^" in url:
            return 404, {"quoteSummary": {"result": None, "error": {"code": "Not Found"}}}
        if "/quoteSummary/" in url:
            profile = {"sector": SECTORS[ticker]} if ticker in SECTORS else {}
            return 200, {"quoteSummary": {"result": [{"assetProfile": profile}], "error": None}}
        if "/finance/" in url:
            return 200, {"quoteResponse": {"result": []}, "timeseries": {"result": []}}
        return 200, "crumb"

    def chart(self, ticker, params):
        if ticker == "NOPE" or (ticker == "GONE" and "period1" in params):
            error = {"code": "Not Found", "description": "No data found"}
            return 404, {"chart": {"result": None, "error": error}}
        zone, currency = ("Asia/Tokyo", "JPY") if ticker.endswith(".T") else ("America/New_York", "USD")
        openings = (DAYS + pd.Timedelta(hours=9)).tz_localize(zone).as_unit("s").asi8
        first, last = float(params.get("period1", openings[-1])), float(params.get("period2", np.inf))
        asked = (openings >= first) & (openings < last)
        adjusted = self.adjusted(ticker)[asked]
        quote = dict.fromkeys(["open", "high", "low", "close"], (2 * adjusted).tolist())
        meta = {"currency": currency, "exchangeTimezoneName": zone, "instrumentType": "EQUITY"}
        result = {
            "meta": meta | {"longName": f"{ticker} Inc.", "validRanges": ["1d"]},
            "timestamp": openings[asked].tolist(),
            "indicators": {
                "quote": [quote | {"volume": [1000] * len(adjusted)}],
                "adjclose": [{"adjclose": adjusted.tolist()}],
            },
        }
        return 200, {"chart": {"result": [result], "error": None}}
