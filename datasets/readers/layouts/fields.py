"""Choosing among open, high, low, close and whatever else a file has for each stock."""

import re

from ..base import names
from ..base.files import File
from ..base.reading import Journal

Fields = dict[str, dict[int, str]]  # field → column → ticker
MOST_FIELDS = 25


def choose_field(
    headings: dict[int, str], is_long: bool, file: File, journal: Journal
) -> tuple[str, dict[int, str]]:
    """The field to analyse and the ticker of each of its columns. No field if each column is a stock."""
    if headings and (is_long or _is_one_history(list(headings.values()))):
        fields = {heading: {column: names.ticker_in(file.stem)} for column, heading in headings.items()}
    elif not (fields := _paired(headings, field_first=True) or _paired(headings, field_first=False)):
        return "", headings
    given = journal.hints.roles or {}
    wanted = [*list(names.PRICE_FIELDS)[:-1], None, "other"]

    def rank(field: str) -> tuple[bool, int, int]:
        # yfinance adds an empty Adj Close for each ticker that failed, so a field must cover all tickers.
        is_asked_for = any(headings[column] in given for column in fields[field])
        return not is_asked_for, -len(fields[field]), wanted.index(names.price_field(field))

    chosen = journal.choose("value_column", "Column to analyse", list(fields), min(fields, key=rank))
    is_guess = len(fields) > 1 and not journal.hints.value_column and names.price_field(chosen) in wanted[-2:]
    journal.note(f"The values come from the column {chosen!r}.", warning=is_guess)
    return chosen, fields[chosen]


def _is_one_history(headings: list[str]) -> bool:
    """LOW, OPEN and NAV are tickers too, so a few such headings among many prove nothing."""
    if len(headings) > MOST_FIELDS or len(set(headings)) < len(headings):
        return False
    known = [field for field in map(names.price_field, headings) if field]
    return bool(set(known) - {"other"}) and (len(known) > len(headings) / 2 or known.count("other") >= 3)


def _paired(headings: dict[int, str], field_first: bool) -> Fields:
    fields: Fields = {}
    for column, heading in headings.items():
        if pair := _field_and_ticker(heading, field_first):
            fields.setdefault(pair[0], {})[column] = pair[1]
    has_price = any(names.price_field(field) != "other" for field in fields)
    return fields if has_price and sum(map(len, fields.values())) > 0.8 * len(headings) else {}


def _field_and_ticker(heading: str, field_first: bool) -> tuple[str, str] | None:
    """Split "Adj Close AAPL", "AAPL.Close" or "('Close', 'AAPL')", taking the longest field."""
    heading = re.sub(r"^\('(.*)', '(.*)'\)$", r"\1 \2", heading)
    splits = [
        (heading[: gap.start()], heading[gap.end() :]) for gap in re.finditer(r"[ _.|:]+", heading[:80])
    ]
    pairs = splits[::-1] if field_first else [split[::-1] for split in splits]
    return next(((field, ticker) for field, ticker in pairs if ticker and names.price_field(field)), None)
