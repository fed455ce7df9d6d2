"""Bringing stocks that are dated in different ways onto the same dates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ....dataset import DataError
from ...base.reading import Journal
from ...parsing.dates import is_daily, read_moments, share_of_dates, trading_days
from ...parsing.table import Table

STOCKS_SAMPLED = 100
MAX_UNDATED = 0.2
MIN_PERIODS = 3
MAX_REPEATED = 0.1  # a history may end with today's price, on top of its last period's
SAME_END = pd.Timedelta(days=7)


def moments_in(cells: pd.Categorical, heading: str, journal: Journal) -> pd.DatetimeIndex:
    """The moment of each of the categories, or NaT. Only a few of the cells may be no dates."""
    moments = read_moments(cells.categories, journal)
    undated = cells[moments.isna()[cells.codes]]
    if len(undated) > max(2, MAX_UNDATED * len(cells)) or len(undated) == len(cells):
        raise DataError(
            f"{heading!r} holds cells such as {undated[0][:40]!r} that are no dates. "
            "Write the dates like 2024-12-31."
        )
    journal.warn("Rows without a valid date were left out.", (text or "(empty)" for text in undated))
    return moments


def refuse_other_dates(table: Table, date: int, stocks: Sequence[int]) -> None:
    """Other dates under the same heading, or beyond some of the columns of `stocks`: a row is no one day."""
    for column in np.flatnonzero(~table.is_numeric).tolist():
        is_twin = table.header[column].removesuffix(".1") == table.header[date]
        is_apart = any(min(date, column) < other < max(date, column) for other in stocks)
        cells = table.filled(column)
        if (is_twin or is_apart) and cells != table.filled(date) and share_of_dates(cells[:20]) == 1:
            raise DataError(
                f"The columns {date + 1} and {column + 1} hold different dates. Give the table one column of "
                "dates, or put each stock's dates directly before its values, with no text between."
            )


def sampled(stocks: int) -> range:
    return range(0, stocks, max(1, stocks // STOCKS_SAMPLED))


def shared_dates(moments: pd.DatetimeIndex, histories: list[np.ndarray], journal: Journal) -> pd.Index:
    """The date for each of `moments`. `histories`: for some stocks, the positions of those that they have."""
    if not is_daily([pd.unique(moments.to_numpy()[history]) for history in histories]):
        return moments
    days = trading_days(moments, journal)
    codes, distinct = days.factorize(sort=True)
    own = [np.unique(codes[history]) for history in histories]
    for period, noun in (("M", "month"), ("W", "week")):
        if _end_differently(distinct.to_period(period).asi8, own):
            by_period = days.to_series().groupby(days.to_period(period))
            apart = (by_period.max() - by_period.min()).median() > SAME_END
            text = f"The stocks' {noun}s are dated differently, and were matched by {noun}."
            doubt = " Some are dated weeks apart: check that they mean the same day." if apart else ""
            journal.note(text + doubt, warning=apart, code="periods-matched")
            return pd.DatetimeIndex(by_period.transform("max"), name="date")
    return days


def _end_differently(periods: np.ndarray, histories: list[np.ndarray]) -> bool:
    """Has each stock one value a period, while together they have more dates than periods?

    `periods` has the period of each date, ascending, and `histories` each stock's positions in it.
    """
    lengths = [len(history) for history in histories]
    earlier = np.concatenate([history[:-1][np.diff(periods[history]) == 0] for history in histories])
    if np.median(lengths) < MIN_PERIODS or len(earlier) > MAX_REPEATED * sum(lengths):
        return False
    return int(np.count_nonzero(np.diff(periods) == 0)) > len(np.unique(earlier))


def on_shared_dates(frame: pd.DataFrame, journal: Journal) -> pd.DataFrame:
    """A moments × stocks table with one row for each date."""
    histories = list(map(np.flatnonzero, ~np.isnan(frame.to_numpy().T[sampled(frame.shape[1])])))
    dates = shared_dates(frame.index, histories, journal)
    if dates.is_unique:
        return frame.set_axis(dates)
    by_date = frame.set_axis(dates).groupby(level=0, sort=False)
    twice = (by_date.count() > 1).any(axis=1)
    journal.warn("Where a date repeats, its last values were kept.", twice.index[twice].astype(str))
    return by_date.last()


def traits_on(dates: pd.Index, traits: pd.DataFrame) -> pd.DataFrame:
    """For each of the shared `dates`, the row of `traits` that is dated nearest to it."""
    return traits[~traits.index.duplicated(keep="last")].sort_index().reindex(dates, method="nearest")
