"""Dates in any usual spelling. Day or month first is settled for a whole column, never cell by cell."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
import pandas as pd

from ...dataset import DataError
from ..base.names import fold, terms
from ..base.reading import Journal

MONTH_NUMBERS = {
    word[:length]: number
    for number, month in enumerate(terms("month"), 1)
    for word in month.words.split("|")
    for length in range(3, len(word) + 1)  # three letters or more will do
}
FILLER = re.compile(r"\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b")
TIME = re.compile(r"[t ,_]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*([ap]m)?\s*[a-z]{0,4}\s*([+-][\d:]+)?$")
COMPACT_TIME = re.compile(r"^(\d{8})[t ](\d\d)(\d\d)(?=\d\dz?$)")
ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)", flags=re.A)
# A spreadsheet's 20,190,131. With one mark only, as in 45.293, it may as well be a decimal.
GROUPED = re.compile(r"\d{1,3}([,. '])\d{3}(\1\d{3})+", flags=re.A)
ORDERS = {True: "day first (31/12/2024)", False: "month first (12/31/2024)"}
EXCEL_EPOCH, UNIX_EPOCH = datetime(1899, 12, 30), datetime(1970, 1, 1)
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = (2, 1, 0), (2, 0, 1), (0, 1, 2)
SEVERAL_A_DAY = 1.5
FRIDAY, SUNDAY = 4, 6
EARLIEST_MIDNIGHT, HALF_HOUR = timedelta(hours=8), 1800  # Sydney's midnight, by New York's clock

Numbers = tuple[int, int, int, timedelta]  # three numbers whose order is still open, and the time of day


def share_of_dates(texts: Sequence[str], announced: bool = False) -> float:
    """`announced`: the heading says these are dates, so years and Excel or Unix serial numbers count."""
    return sum(_parse(text, announced) is not None for text in texts) / max(1, len(texts))


def read_moments(texts: Sequence[str] | np.ndarray, journal: Journal) -> pd.DatetimeIndex:
    """Dates and times by the clock that they are written in, NaT where there is none."""
    codes, spellings = pd.factorize(np.asarray(texts, object))
    parsed = [_parse(text, announced=True) for text in spellings]
    undecided = {text: item for text, item in zip(spellings, parsed, strict=True) if isinstance(item, tuple)}
    order = _order(undecided, journal) if undecided else YEAR_FIRST
    moments = [_in_order(item, order) if isinstance(item, tuple) else item for item in parsed]
    return pd.DatetimeIndex(moments, dtype="datetime64[ns]", name="date")[codes]


def is_daily(histories: Sequence[np.ndarray]) -> bool:
    """Have these series, by and large, no more than one value a day?"""
    days = sum(len(pd.unique(history.astype("datetime64[D]").view(np.int64))) for history in histories)
    return sum(map(len, histories)) < SEVERAL_A_DAY * days


def trading_days(moments: pd.DatetimeIndex, journal: Journal) -> pd.DatetimeIndex:
    """The day of each daily value. Midnight in Tokyo, or in London's summer, is the day before in UTC."""
    days = moments.normalize()
    if days.equals(moments):
        return days
    journal.note("There is one value a day, so the times of day were left out.")
    times, following = moments - days, days + pd.Timedelta(days=1)
    # An eastern midnight falls on Sundays and not on Fridays, unlike an evening's close. In monthly
    # data it always falls on the last day of a month.
    day = days.day_of_week
    signs = pd.DataFrame({"sunday": day == SUNDAY, "friday": day == FRIDAY, "eve": following.day == 1})
    shares = signs.groupby(times).mean()
    is_early = (shares.sunday > 2 * shares.friday) | ((shares.eve == 1) & (signs.groupby(times).size() > 2))
    is_midnight = (shares.index >= EARLIEST_MIDNIGHT) & (shares.index.seconds % HALF_HOUR == 0)
    moved = times.isin(shares.index[is_early & is_midnight])
    text = "These times are midnight on an exchange further east, so their values belong to the next day."
    journal.note(text, moments[moved].strftime("%H:%M").unique())
    return days.where(~moved, following)


def _order(undecided: dict[str, Numbers], journal: Journal) -> tuple[int, int, int]:
    readings = {
        order: {text: date for text, item in undecided.items() if (date := _in_order(item, order))}
        for order in (DAY_FIRST, MONTH_FIRST, YEAR_FIRST)
    }
    spans = {order: max(dates.values()) - min(dates.values()) for order, dates in readings.items() if dates}
    # With two-digit years 24-01-31 fits either way round, but the wrong way scatters it over decades.
    if len(readings[YEAR_FIRST]) == len(undecided) and min(spans, key=spans.__getitem__) == YEAR_FIRST:
        journal.note("Dates were read year first (24-12-31).")
        return YEAR_FIRST
    only_day = sorted(readings[DAY_FIRST].keys() - readings[MONTH_FIRST].keys())
    only_month = sorted(readings[MONTH_FIRST].keys() - readings[DAY_FIRST].keys())
    if only_day and only_month:
        text = f"The dates mix day first ({only_day[0]}) and month first ({only_month[0]})."
        raise DataError(f"{text} Write them one way.")
    day_first = bool(only_day)
    if not only_day and not only_month:
        question = f"Does the day or the month come first in {list(undecided)[-1]}?"
        day_first = journal.choose("day_first", question, ORDERS, None)
    journal.note(f"Dates were read {ORDERS[day_first]}.")
    return DAY_FIRST if day_first else MONTH_FIRST


def _in_order(numbers: Numbers, order: tuple[int, int, int]) -> datetime | None:
    year, month, day = (numbers[:3][position] for position in order)
    return _date(year, month, day, numbers[3])


def _date(year: int, month: int, day: int, time: timedelta = timedelta()) -> datetime | None:
    if year < 100:
        year += 2000 if year < 50 else 1900
    with suppress(ValueError):
        return datetime(year, month, day) + time if 1700 <= year <= 2200 else None
    return None


@lru_cache(maxsize=1 << 15)  # the same cells are judged several times, and files share their dates
def _parse(text: str, announced: bool) -> datetime | Numbers | None:
    if len(text) > 50:
        return None
    if iso := ISO_DAY.fullmatch(text):  # the commonest spelling, found quickly
        return _date(int(iso[1]), int(iso[2]), int(iso[3]))
    text, time = fold(text).strip("'=\""), timedelta()
    if clock := TIME.search(COMPACT_TIME.sub(r"\1 \2:\3:", text)):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        time = timedelta(hours=hour, minutes=int(clock[2]), seconds=int(clock[3] or 0))
        text = text[: clock.start()]
    if grouped := GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    if re.fullmatch(r"\d+(\.\d+)?", text, flags=re.A):
        return _from_number(float(text), time, announced)
    if period := re.fullmatch(r"(\d{4})(?:[-/m](\d\d?)|[- ]?q([1-4]))", text):
        return _date(int(period[1]), int(period[2] or 3 * int(period[3]) - 2), 1)
    if period := re.fullmatch(r"(\d\d?)[-/](\d{4})", text):
        return _date(int(period[2]), int(period[1]), 1)
    text = FILLER.sub(" ", text)
    digits, words = re.findall("[0-9]+", text), re.findall("[a-z]+", text)
    looks_like_an_id = not announced and re.search(r"_|^[a-z]+\d", text)
    if not digits or max(map(len, digits)) > 4 or looks_like_an_id:
        return None
    if words:
        return _named_month(words, digits, time, announced)
    if len(digits) != 3 or len(digits[1]) > 2 or len(digits[2]) == 3 or len(digits[0]) == 3:
        return None
    first, second, third = map(int, digits)
    if len(digits[0]) == 4:
        return _date(first, second, third, time)
    return (first, second, third, time) if len(digits[2]) > 1 and 0 < min(first or 1, second) <= 12 else None


def _named_month(words: list[str], digits: list[str], time: timedelta, announced: bool) -> datetime | None:
    month = MONTH_NUMBERS.get(words[0])
    if not month or len(words) > 1 or len(digits) > 2:
        return None
    if len(digits) == 1:  # unless announced, Sep-02 is a gene that Excel has been at
        return _date(int(digits[0]), month, 1) if announced or len(digits[0]) == 4 else None
    day, year = digits[::-1] if len(digits[0]) == 4 else digits
    return _date(int(year), month, int(day), time) if len(year) > 1 else None


def _from_number(number: float, time: timedelta, announced: bool) -> datetime | None:
    whole = int(number)
    if whole == number and 1850_01_01 <= whole <= 2100_12_31:
        return _date(whole // 10_000, whole // 100 % 100, whole % 100, time)
    if whole == number and 1850_01 <= whole <= 2100_12:
        return _date(whole // 100, whole % 100, 1)
    seconds = [number / unit for unit in (1, 1e3, 1e6, 1e9) if 1e8 <= number / unit < 4e9]
    if seconds and (announced or seconds[0] % 60 == 0):  # other large numbers are seldom whole minutes
        return UNIX_EPOCH + timedelta(seconds=seconds[0])
    if not announced:
        return None
    if whole == number and 1850 <= whole <= 2100:
        return _date(whole, 1, 1)
    return EXCEL_EPOCH + timedelta(seconds=round(number * 86_400)) if 10_000 <= whole < 80_000 else None
