"""Bringing stocks that are dated in different ways onto the same dates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....dataset import DataError
from ...base.reading import Journal
from ...parsing.dates import is_daily, trading_days

STOCKS_SAMPLED = 100
MOST_UNDATED = 0.2
FEWEST_PERIODS = 3
MOST_REPEATED = 0.1  # a history may end with today's price, on top of its last period's
SAME_END = pd.Timedelta(days=7)


def check_dated(undated: Sequence[str], height: int, heading: str, journal: Journal) -> None:
    """`undated`: the cells, among `height`, that are no dates. A few rows can be left out."""
    if len(undated) > max(2, MOST_UNDATED * height) or len(undated) == height:
        raise DataError(
            f"{heading!r} holds cells such as {undated[0][:40]!r} that are no dates. "
            "Write the dates like 2024-12-31."
        )
    journal.note("Rows without a valid date were left out.", (text or "(empty)" for text in undated), True)


def sampled(stocks: int) -> range:
    return range(0, stocks, max(1, stocks // STOCKS_SAMPLED))


def shared_dates(
    moments: pd.DatetimeIndex, histories: Sequence[np.ndarray], journal: Journal
) -> pd.DatetimeIndex:
    """The date for each of `moments`. `histories`: for some stocks, the positions of those that they have."""
    if not is_daily([moments[history].unique() for history in histories]):
        return moments
    days = trading_days(moments, journal)
    own = [days[history].unique().sort_values() for history in histories]
    for period, noun in (("M", "month"), ("W", "week")):
        if _end_differently(days, own, period):
            by_period = days.to_series().groupby(days.to_period(period))
            apart = (by_period.max() - by_period.min()).median() > SAME_END
            text = f"The stocks' {noun}s are dated differently, and were matched by {noun}."
            doubt = " Some are dated weeks apart: check that they mean the same day." if apart else ""
            journal.note(text + doubt, warning=apart, code="periods-matched")
            return pd.DatetimeIndex(by_period.transform("max"), name="date")
    return days


def _end_differently(days: pd.DatetimeIndex, histories: list[pd.DatetimeIndex], period: str) -> bool:
    """Has each stock one value a period, while together they have more dates than periods?"""
    lengths = [len(history) for history in histories]
    earlier = [history[history.to_period(period).duplicated(keep="last")] for history in histories]
    if np.median(lengths) < FEWEST_PERIODS or sum(map(len, earlier)) > MOST_REPEATED * sum(lengths):
        return False
    return days.nunique() - days.to_period(period).nunique() > days[:0].append(earlier).nunique()


def on_shared_dates(frame: pd.DataFrame, journal: Journal) -> pd.DataFrame:
    """A moments × stocks table with one row for each date."""
    histories = [np.flatnonzero(frame.iloc[:, stock].notna()) for stock in sampled(frame.shape[1])]
    dates = shared_dates(frame.index, histories, journal)
    return merged(frame.set_axis(dates), journal)


def merged(frame: pd.DataFrame, journal: Journal) -> pd.DataFrame:
    if frame.index.is_unique:
        return frame
    by_date = frame.groupby(level=0, sort=False)
    twice = (by_date.count() > 1).any(axis=1)
    journal.note("Where a date repeats, its last values were kept.", twice.index[twice].astype(str), True)
    return by_date.last()
