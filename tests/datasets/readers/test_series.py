"""What dated values are is told by how they behave, at any length, frequency and volatility."""

import numpy as np
import pandas as pd
import pytest

from tighten.datasets import DataError
from tighten.datasets.readers.base.reading import Hints, Journal
from tighten.datasets.readers.layouts.assemble import assemble, ids_table

FREQUENCIES = {"B": 252, "W-FRI": 52, "ME": 12}
TICKERS = ["IBM", "XOM", "KO", "GE", "JPM", "PFE", "CAT", "MCD", "NKE", "DIS", "HD", "BA"]
COUNTRIES = ["France", "Italy", "Spain", "Poland", "Norway", "Canada", "Chile", "Korea", "Israel", "Peru"]
SEEDS = range(5)


def read(table, **hints):
    """The last step of every reader, which is the one that judges the values."""
    journal = Journal(Hints(**hints))
    data = assemble("series", table.to_numpy(copy=True), table[[]], ids_table(table.columns), journal)
    return data.with_notes(*journal.notes)


def warned(data):
    return [note.code for note in data.notes if note.warning]


def walks(seed, volatility, names=TICKERS, min_count=3):
    """Random walks from 0 that share a factor. `volatility`: the range of the typical one's, over a year."""
    random = np.random.default_rng(seed)
    frequency = random.choice(list(FREQUENCIES))
    per_year, count = FREQUENCIES[frequency], random.integers(min_count, len(names) + 1)
    length = int(np.exp(random.uniform(np.log(24), np.log(6 * per_year))))
    shared = random.uniform(0.1, 0.8)
    steps = shared**0.5 * random.standard_t(5, (length, 1)) + (1 - shared) ** 0.5 * random.standard_t(
        5, (length, count)
    )
    steps *= random.uniform(*volatility) * random.lognormal(0, 0.2, count) * (0.6 / per_year) ** 0.5
    steps[0] = 0
    dates = pd.date_range("2015-01-01", periods=length, freq=frequency, name="Date")
    return pd.DataFrame(steps.cumsum(0), dates, names[:count]), random


def quotes(seed, levels=(8, 400), volatility=(0.12, 0.6), names=TICKERS, decimals=2):
    logs, random = walks(seed, volatility, names)
    return np.exp(logs + random.uniform(*np.log(levels), logs.shape[1])).round(decimals)


ORDINARY = {
    "stocks": quotes,
    "adjusted stocks": lambda seed: quotes(seed, decimals=8),
    "cheap stocks": lambda seed: quotes(seed, (1, 12), (0.35, 0.9), decimals=3),
    "banks in Shanghai": lambda seed: quotes(seed, (3, 7), (0.18, 0.3), [f"60139{n}" for n in range(6)]),
    "bond funds": lambda seed: quotes(seed, (9.5, 12), (0.02, 0.08)),
    "units of funds": lambda seed: quotes(seed, (0.9, 1.4), (0.02, 0.15), [f"Fund {n}" for n in "ABCDEF"], 4),
    "named bond funds": lambda seed: quotes(seed, (9.5, 12), (0.02, 0.08), [f"Bond Fund {n}" for n in "ABC"]),
    "currencies": lambda seed: quotes(seed, (0.6, 9), (0.06, 0.12), ["EUR", "DKK", "USDCNY", "BRL=X"], 4),
    "coins": lambda seed: quotes(seed, (0.05, 40_000), (0.5, 1.2), decimals=6),
    "growth of 1": lambda seed: quotes(seed, (1, 1), (0.04, 0.5), COUNTRIES, 6),
    "growth of 100": lambda seed: quotes(seed, (100, 100), (0.04, 0.5), COUNTRIES),
}
WRITTEN_AS = {
    "returns": lambda prices: prices.pct_change()[1:],
    "percent": lambda prices: 100 * prices.pct_change()[1:],
    "gross returns": lambda prices: 1 + prices.pct_change()[1:],
    "cumulative returns": lambda prices: prices / prices.iloc[0] - 1,
    "cumulative percent": lambda prices: 100 * (prices / prices.iloc[0] - 1),
    "cumulative basis points": lambda prices: 10_000 * (prices / prices.iloc[0] - 1),
    "log prices": np.log,
    "log prices to the base 10": np.log10,
}


def assert_gives_returns_of(data, prices):
    values = data.to_frame() / (100 if data.percent else 1)
    returns = values.pct_change()[1:] if data.kind == "prices" else values
    assert data.kind in ("prices", "returns")
    np.testing.assert_allclose(returns, prices.pct_change()[1:], atol=1e-9)


@pytest.mark.parametrize("market", ORDINARY)
def test_ordinary_prices_get_no_warning(market):
    for seed in SEEDS:
        data = read(ORDINARY[market](seed))
        assert (data.kind, warned(data)) == ("prices", []), seed


@pytest.mark.parametrize("form", WRITTEN_AS)
def test_each_form_gives_the_same_returns_and_only_a_conversion_is_warned_of(form):
    for seed in SEEDS:
        data = read(WRITTEN_AS[form](prices := quotes(seed)))
        assert_gives_returns_of(data, prices)
        assert warned(data) == ([] if form in ("returns", "percent") else ["converted"]), seed


@pytest.mark.parametrize(
    ("kind", "write"),
    [("log prices", np.log), ("basis points", lambda prices: 10_000 * prices.pct_change()[1:])],
)
def test_what_cannot_be_proved_is_warned_of_and_can_be_said(kind, write):
    for seed in SEEDS:
        prices = quotes(seed, volatility=(0.12, 0.4), decimals=8)
        assert warned(read(write(prices))), seed
        assert_gives_returns_of(said := read(write(prices), kind=kind), prices)
        assert not warned(said)


@pytest.mark.parametrize("names", [COUNTRIES, list("12357"), [f"Series {n}" for n in range(6)]])
@pytest.mark.parametrize("unit", [1, 0.01])
def test_rates_near_one_level_are_warned_of(names, unit):
    for seed in SEEDS:
        changes, random = walks(seed, (0.3, 0.8), names)
        rates = unit * (changes + random.uniform(3.5, 5, changes.shape[1])).round(2)
        assert warned(read(rates)), seed
    np.testing.assert_allclose(read(rates, kind="rates").values, rates.diff()[1:])
    assert not warned(read(rates, kind="prices"))


@pytest.mark.parametrize("levels", [(1.5, 8), (9, 14)])
def test_rates_that_are_high_or_far_apart_are_warned_of(levels):
    for seed in SEEDS:
        changes, random = walks(seed, (0.5, 1), COUNTRIES, min_count=6)
        assert warned(read((changes + random.uniform(*levels, changes.shape[1])).round(2))), seed


def test_headings_can_say_that_prices_are_logarithms():
    prices = quotes(0, decimals=8)
    assert_gives_returns_of(read(np.log(prices).add_prefix("log_")), prices)


def test_sums_of_log_returns_that_fall_below_minus_one_are_no_percentages():
    logs, _ = walks(3, (0.3, 0.3))
    logs["IBM"] -= np.linspace(0, 3, len(logs))
    assert_gives_returns_of(read(logs), np.exp(logs))


def test_returns_that_are_seldom_negative_are_no_prices():
    returns = np.random.default_rng(0).normal(12, 12, (30, 6))
    data = read(pd.DataFrame(returns, pd.date_range("1990", periods=30, freq="YE"), TICKERS[:6]))
    assert (data.kind, data.percent) == ("returns", True)


def test_small_returns_in_percent_are_warned_of():
    returns = np.random.default_rng(0).normal(0, 0.2, (100, 6))
    table = pd.DataFrame(returns, pd.bdate_range("2024-01-02", periods=100), TICKERS[:6])
    assert warned(read(table)) == ["doubtful-unit"]
    assert not warned(read(table, percent=True)) and not warned(read(table, percent=False))


def test_large_prices_are_refused_as_logarithms():
    with pytest.raises(DataError, match="no log prices"):
        read(quotes(0, (800, 900)), kind="log prices")


def test_cheap_stocks_that_soar_are_no_returns_since_a_start():
    logs, _ = walks(0, (0.3, 0.3))
    data = read(0.5 * np.exp(logs.add(0.25 * np.arange(len(logs)), axis=0))[:24])
    assert (data.kind, warned(data)) == ("prices", [])


def test_prices_with_codes_for_gaps_or_from_london_stay_prices():
    prices = quotes(1, (2, 20), (0.4, 0.5))
    assert read(prices.add_suffix(" LN Equity")).kind == "prices"
    assert not warned(read(prices.add_suffix(" LN Equity")))
    prices.iloc[5::20] = -999
    assert read(prices).kind == "prices"
