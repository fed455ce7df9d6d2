"""What dated values are, told by how they behave: returns forget the last day, and levels remember it.

What the values prove is converted, with a warning. What they only suggest is left as it is, and offered.
"""

import numpy as np
import pandas as pd

from ...behaviour import EARLY_ROWS, MIN_ROWS, Behaviour, dates_per_year
from ...dataset import DataError, Kind
from ..base import names
from ..base.reading import Journal, SeriesKind
from .guesses import MAJORITY, sample_of

KINDS: dict[str, str] = {
    "log prices": "logarithms of prices",
    "gross returns": "1 + return",
    "basis points": "returns in basis points",
    "cumulative returns": "returns since a start",
    "cumulative basis points": "basis points since a start",
    "rates": "interest rates or yields",
}
LOW_PRICES = "These series were read as prices, but all are low, and move as rates do or as log prices."
DOUBTS = {
    "maybe-rates": f"{LOW_PRICES} Read as rates, their changes in level are analysed.",
    "maybe-log-prices": f"{LOW_PRICES} Read as log prices, they give the returns of the prices.",
    "maybe-basis-points": "These values were read as other measurements, but they move as returns in basis "
    "points do. Read so, they are prepared as stocks.",
}
REMEDY = "If that is wrong, change it on the Data page, under “How it was read”."
PERSISTENT, HALF_REMEMBERED, FORGETFUL = 0.8, 0.5, 0.4  # correlations of each value with the one before
MEMORY_LOST = 14  # in n values of a random walk, that correlation is seldom below 1 - this / n
# By the number of dates in a year, the largest median return of any market, as a fraction.
MAX_RETURN = {1: 0.8, 12: 0.25, 52: 0.16, 252: 0.09}
TYPICAL_PERCENT = 0.25  # returns of a larger median size are read as percent
MAX_RATE, MAX_USUAL_RATE = 30, 8.5  # bond funds are priced near 10
MIN_LOG_VOLATILITY, MIN_RATE_VOLATILITY, MAX_RATE_VOLATILITY = 0.05, 0.2, 2.5  # a year's; rates in percent
MAX_RATE_ELASTICITY = 0.4  # a price's volatility grows in proportion to its level, which is 1
LOG_DECIMALS = 5  # more than a quote has
# Volatilities over a year, as shares of the level. Cheap stocks are seldom calmer than the second.
CALM, RESTLESS = 0.12, 0.2
MAX_LOG = 50  # e to a higher power is no price
PARITY = (0.5, 1.6)  # where exchange rates and the units of funds lie


def kind_by_behaviour(
    values: np.ndarray, dates: pd.Index, ids: pd.Index, kind: Kind, journal: Journal
) -> Kind | SeriesKind:
    """`kind`, which was judged by the range of the values, unless their course over time says otherwise."""
    if kind not in ("prices", "returns", "other") or (series := Behaviour(values, dates)).frame.empty:
        return kind
    is_rebased = len(series.frame) < EARLY_ROWS and series.frame.iloc[0].nunique() == 1  # too short to tell
    base = series.gross_base if series.memory < FORGETFUL and not is_rebased else 0
    if base and not series.is_steady(base):
        return "gross returns"
    if series.is_steady() or (series.memory > HALF_REMEMBERED and not series.starts.any()):
        return _kind_of_levels(series, ids, kind, journal)
    # They move by about their own size from one date to the next, as returns do.
    if kind == "prices" and not series.cross_zero:
        return kind
    unit = _unit(series.levels.median(), series.per_year)
    if kind == "other":
        if unit == 10_000 and series.frame.min().min() >= -unit:
            _doubt("maybe-basis-points", journal)
        return kind
    return "basis points" if unit == 10_000 and journal.hints.percent is None else "returns"


def _kind_of_levels(series: Behaviour, ids: pd.Index, kind: Kind, journal: Journal) -> Kind | SeriesKind:
    """For values that stay near the one before: prices, their logarithms, rates, or returns since a start."""
    needed = PERSISTENT if series.starts.any() else FORGETFUL
    wanders = series.memory >= np.clip(1 - MEMORY_LOST / series.frame.count().median(), 0, needed)
    is_low = series.levels.max() < MAX_RATE
    if wanders and _are_named(ids, "rate-id"):
        return "rates" if is_low or kind == "returns" else kind
    if wanders and series.starts_at(0) and series.frame.min().min() <= 0:
        unit = _unit(series.early_moves.median(), series.per_year)
        if unit == 10_000 and journal.hints.percent is None:
            return "cumulative basis points"
        return "cumulative returns" if kind != "other" or unit < 10_000 else kind
    if is_low and (series.log_base or _are_named(ids, "log-id")):
        return "log prices"
    if kind == "returns" and series.memory >= needed:
        return "rates"
    if kind == "prices" and is_low and _are_unlike_prices(series, ids):
        may_be_logs = series.volatilities.median() > MIN_LOG_VOLATILITY and series.have_decimals(LOG_DECIMALS)
        _doubt("maybe-log-prices" if may_be_logs else "maybe-rates", journal)
    return kind


def _are_unlike_prices(series: Behaviour, ids: pd.Index) -> bool:
    """For low series: whether they do not pass for cheap stocks, funds, currencies or indices."""
    if ((series.frame < 0).sum() > EARLY_ROWS / 3).any():
        return True
    volatility, level = series.volatilities.median(), series.levels.median()
    is_index = series.starts_at(1) or series.starts_at(10)
    if is_index or volatility > MAX_RATE_VOLATILITY or _are_named(ids, "currency-id"):
        return False
    elasticity, error = series.elasticity
    if elasticity < min(MAX_RATE_ELASTICITY, 1 - 2 * error):
        return True
    if len(series.levels) < 2 or _are_named(ids, "fund-id"):
        return False
    relative = (series.volatilities / series.levels).median()
    is_precise, is_coded = series.have_decimals(LOG_DECIMALS), _are_named(ids, "exchange-code")
    may_be_funds = level > MAX_USUAL_RATE or (PARITY[0] < level < PARITY[1] and not is_precise)
    calmest = RESTLESS if is_precise and not is_coded else CALM
    if not may_be_funds and volatility > MIN_LOG_VOLATILITY and relative < calmest:
        return True
    # Rates near one level move just as cheap stocks do, so there the headings decide.
    are_funds = may_be_funds and volatility < MIN_RATE_VOLATILITY
    have_tickers = names.share_named(ids, "ticker-like") >= MAJORITY
    are_stocks = is_coded or (have_tickers and (may_be_funds or relative > RESTLESS))
    return not are_stocks and not are_funds and elasticity < MAX_RATE_ELASTICITY


def _are_named(ids: pd.Index, meaning: str) -> bool:
    return names.share_named(ids, meaning) > MAJORITY


def _unit(size: float, per_year: float) -> int:
    """What returns of this median `size` are divided by: 1, 100 or 10,000; or more if they can be none."""
    largest = np.interp(np.log(per_year), np.log(list(MAX_RETURN)), list(MAX_RETURN.values()))
    return next((unit for unit in (1, 100, 10_000) if not size > unit * largest), 1_000_000)


def _doubt(code: str, journal: Journal) -> None:
    if not journal.hints.kind:
        journal.warn(DOUBTS[code], code=code, remedy="Choose on the Data page.")


def converted(
    values: np.ndarray, dates: pd.Index, kind: SeriesKind, journal: Journal
) -> tuple[np.ndarray, Kind]:
    """The values as one of a Dataset's kinds. Rates lose their first row."""

    def tell(conversion: str) -> None:
        text = f"The values {'are' if journal.hints.kind else 'behave as'} {KINDS[kind]}. {conversion}"
        journal.note(text, warning=not journal.hints.kind, code="converted", remedy=REMEDY)

    if kind == "rates":
        tell("Their changes in level are analysed, so the first date has none.")
        levels = pd.DataFrame(values)
        return (levels - levels.ffill().shift()).to_numpy(copy=True)[1:], "other"
    series = Behaviour(values, dates)
    if kind == "gross returns":
        tell("They were turned into returns.")
        return values / (series.gross_base or 1) - 1, "returns"
    if kind == "basis points":
        tell("They were divided by 10,000.")
        return values / 10_000, "returns"
    if kind == "log prices":
        base = series.log_base or np.e
        tell(f"They were turned into prices, as logarithms to the base {'10' if base == 10 else 'e'}.")
        return _exponentials(values * np.log(base)), "prices"
    is_large = _unit(series.early_moves.median(), series.per_year) > 1
    unit = 10_000 if kind == "cumulative basis points" else 100 if _choose_percent(is_large, journal) else 1
    if np.nanmin(values) < -unit:
        tell("As they fall below −100 %, they were taken for sums of log returns, and turned into prices.")
        return _exponentials(values / unit), "prices"
    tell("They were turned into prices that start from 1.")
    return 1 + values / unit, "prices"


def _exponentials(logs: np.ndarray) -> np.ndarray:
    if (largest := np.nanmax(np.abs(logs))) > MAX_LOG:
        raise DataError(f"Values as large as {largest:,.0f} are no log prices. Choose another kind.")
    return np.exp(logs)


def in_percent(values: np.ndarray, dates: pd.Index, known: bool | None, journal: Journal) -> bool:
    """Whether returns are written in percent. `known`: what the file itself says."""
    sizes = np.abs(sample_of(values))
    size = float(np.median(sizes)) if sizes.size else 0
    percent = _choose_percent(size > TYPICAL_PERCENT if known is None else known, journal)
    is_guessed = known is None and journal.hints.percent is None and isinstance(dates, pd.DatetimeIndex)
    if is_guessed and len(dates) >= MIN_ROWS and percent != (_unit(size, dates_per_year(dates)) > 1):
        text = f"These returns are unusually {'small for percent' if percent else 'large for fractions'}, "
        journal.warn(text + "which is how they were read.", code="doubtful-unit", remedy=REMEDY)
    return percent


def _choose_percent(guess: bool, journal: Journal) -> bool:
    units = {True: "in percent (1.5)", False: "as fractions (0.015)"}
    percent: bool = journal.choose("percent", "Returns are written", units, guess)
    journal.note(f"The returns are taken to be written {units[percent]}.")
    return percent
