"""Tables with a column of dates: wide, long, one ticker, or several fields for each of several tickers."""

import re
from dataclasses import replace

import pandas as pd

from ..dataset import DataError, Dataset, Kind
from . import names
from .assemble import assemble, ids_table
from .dates import read_dates, share_of_dates
from .files import File
from .grid import Grid
from .long import pivot
from .numbers import read_numbers
from .reading import Journal, Role
from .layout import Table

MOST_UNDATED = 0.2
Fields = dict[str, dict[int, str]]  # field → column → ticker


def date_column(table: Table, journal: Journal) -> int | None:
    """The column of dates that orders the rows. Dates beside a column of ids are only a trait."""
    if (given := table.given("date", journal)) is not None or table.given("id", journal) is not None:
        return given
    taken = journal.hints.roles or {}
    found = []
    for column, name in enumerate(table.header):
        announced = names.is_named(name, names.DATE)
        if table.label(column) in taken or not (announced or column == 0 or not table.is_numeric[column]):
            continue
        if share_of_dates(table.filled(column)[:100], announced) >= (0.5 if announced else 0.8):
            found.append((not announced, column))
    if not found:
        return None
    column = min(found)[1]
    first = table.text(0)
    if column > 0 and not table.is_numeric[0] and len(set(first)) == len(first):
        return None
    dates = table.text(column)
    return (
        column
        if len(set(dates)) > 0.4 * len(dates) or _ticker_column(table, column, journal) is not None
        else None
    )


def read_prices(table: Table, date: int, file: File, journal: Journal) -> Dataset:
    table, dates = _dated_rows(table, date, journal)
    ticker = _ticker_column(table, date, journal)
    roles = _guess_roles(table, date, ticker)
    given = journal.hints.roles or {}
    numeric = [c for c, role in enumerate(roles) if given.get(table.label(c), role) == "values"]
    field, tickers = "", {column: table.header[column] for column in numeric}
    if numeric and (fields := _fields(table, numeric, ticker is not None, file)):
        field = _choose_field(fields, journal)
        tickers = fields[field]
        roles = [
            "values" if c in tickers else role if c in (date, ticker) else "ignored"
            for c, role in enumerate(roles)
        ]
    columns = table.settle_roles(roles, journal)
    values = read_numbers(table.body, list(tickers), journal)
    if ticker is None:
        traits = zip(
            map(table.label, columns["annotation"]), table.body.text(columns["annotation"]).T, strict=True
        )
        samples, features = pd.DataFrame(dict(traits), index=dates), ids_table(list(tickers.values()))
        journal.note("Columns kept as annotations, not analysed as values.", samples.columns)
    else:
        values, days, stocks = pivot(dates, table.text(ticker), values[:, 0], journal)
        samples, features = pd.DataFrame(index=days.rename("date")), ids_table(stocks)
    journal.note(
        "Rows of words under the header were skipped.", (row[:40].split()[0] for row in table.trait_rows)
    )
    signed = any(cell.endswith("%") for cell in table.sample[:, list(tickers)].flat)
    kind: Kind | None = None
    if signed or names.price_field(field) == "return":
        kind = "returns"
    elif names.price_field(field) in ("adjusted close", "close", "price"):
        kind = "prices"
    dataset = assemble(file.stem, values, samples, features, journal, kind, percent=signed or None)
    return replace(dataset, unadjusted=dataset.kind == "prices" and names.is_named(field, names.UNADJUSTED))


def _dated_rows(table: Table, column: int, journal: Journal) -> tuple[Table, pd.DatetimeIndex]:
    texts = table.text(column)
    dates = read_dates(texts, journal)
    if not (undated := dates.isna()).any():
        return table, dates
    if undated.sum() > max(2, MOST_UNDATED * len(dates)) or undated.all():
        raise DataError(
            f"{table.label(column)!r} holds cells such as {texts[undated][0][:40]!r} that are no dates. "
            "Write the dates like 2024-12-31."
        )
    journal.note(
        "Rows without a valid date were left out.", (text or "(empty)" for text in texts[undated]), True
    )
    rows = [row for row, drop in zip(table.body.rows, undated, strict=True) if not drop]
    return replace(table, body=Grid(rows, table.body.separator)), dates[~undated]


def _ticker_column(table: Table, date: int, journal: Journal) -> int | None:
    """The column that tells apart the rows of one date, or that is headed as the ticker."""
    if (given := table.given("ticker", journal)) is not None:
        return given
    taken = journal.hints.roles or {}
    free = [c for c in range(min(len(table.header), 100)) if c != date and table.label(c) not in taken]
    named = [column for column in free if names.is_named(table.header[column], f"{names.TICKER}|id")]
    words = [column for column in free if not table.is_numeric[column]]
    if not named + words:
        return None
    dates = pd.factorize(table.text(date))[0]
    for column in named + words:
        if column in words and names.is_named(table.header[column], names.TICKER):
            return column
        tickers = pd.factorize(table.text(column))[0]
        pairs = len(pd.unique(dates * (tickers.max() + 1) + tickers))
        if pairs > max(0.9 * len(dates), 1.2 * (dates.max() + 1)) and tickers.max() < len(dates) / 2:
            return column
    return None


def _guess_roles(table: Table, date: int, ticker: int | None) -> list[Role]:
    roles: list[Role] = []
    for column, name in enumerate(table.header):
        is_row_number = column == 0 and names.is_named(name, "index|id|no|nr|n|row")
        if column in (date, ticker):
            roles.append("date" if column == date else "ticker")
        elif names.is_named(name, r"|unnamed\d+") or is_row_number:
            roles.append("ignored")
        else:
            roles.append("values" if table.is_numeric[column] else "annotation")
    return roles


def _fields(table: Table, columns: list[int], is_long: bool, file: File) -> Fields | None:
    """The columns grouped by what they measure, or None if each is a stock of its own."""
    headings = {column: table.header[column] for column in columns}
    known = [field for field in map(names.price_field, headings.values()) if field]
    # LOW and OPEN are tickers too, so a few such headings among many prove nothing.
    is_history = set(known) - {"other"} and (len(known) > len(columns) / 2 or known.count("other") >= 3)
    if is_long or is_history:
        return {heading: {column: names.ticker_in(file.stem)} for column, heading in headings.items()}
    for field_first in (True, False):
        pairs = {column: _field_and_ticker(heading, field_first) for column, heading in headings.items()}
        fields: Fields = {}
        for column, pair in pairs.items():
            if pair:
                fields.setdefault(pair[0], {})[column] = pair[1]
        if all(pairs.values()) and any(names.price_field(field) != "other" for field in fields):
            return fields
    return None


def _field_and_ticker(heading: str, field_first: bool) -> tuple[str, str] | None:
    """Split "Adj Close AAPL", "AAPL.Close" or "('Close', 'AAPL')", taking the longest field."""
    heading = re.sub(r"^\('(.*)', '(.*)'\)$", r"\1 \2", heading)
    splits = [
        (heading[: gap.start()], heading[gap.end() :]) for gap in re.finditer(r"[ _.|:]+", heading[:80])
    ]
    pairs = splits[::-1] if field_first else [split[::-1] for split in splits]
    return next(((field, ticker) for field, ticker in pairs if ticker and names.price_field(field)), None)


def _choose_field(fields: Fields, journal: Journal) -> str:
    wanted = [*list(names.PRICE_FIELDS)[:-1], None, "other"]
    # yfinance adds an empty Adj Close for each ticker that failed, so a field must cover all tickers.
    best = min(fields, key=lambda field: (-len(fields[field]), wanted.index(names.price_field(field))))
    chosen = journal.choose("value_column", "Column to analyse", list(fields), best)
    is_doubtful = (
        len(fields) > 1 and not journal.hints.value_column and names.price_field(chosen) in wanted[-2:]
    )
    journal.note(f"The values come from the column {chosen!r}.", warning=is_doubtful)
    return chosen
