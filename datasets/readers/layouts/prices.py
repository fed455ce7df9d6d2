"""Tables with a column of dates: wide, long, one ticker, or several fields for each of several tickers."""

from dataclasses import replace

import pandas as pd

from ...dataset import DataError, Dataset, Kind
from ..base import names
from ..base.files import File
from ..base.reading import Journal, Role
from ..parsing.dates import read_dates, share_of_dates
from ..parsing.layout import Table
from ..parsing.numbers import read_numbers
from .assemble import assemble, ids_table
from .fields import choose_field
from .long import pivot

MOST_UNDATED = 0.2
KIND_OF_FIELD: dict[str | None, Kind] = {
    "adjusted close": "prices",
    "close": "prices",
    "price": "prices",
    "return": "returns",
}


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
    dates = table.text(column)
    repeat = len(set(dates)) < len(dates)
    if column > 0 and not table.is_numeric[0] and len(set(table.text(0))) == len(dates):
        return None if repeat or names.is_named(table.header[0], names.ID) else column
    if len(set(dates)) > 0.4 * len(dates) or _ticker_column(table, column, journal) is not None:
        return column
    return None


def read_prices(table: Table, date: int, file: File, journal: Journal) -> Dataset:
    table, dates = _dated_rows(table, date, journal)
    ticker = _ticker_column(table, date, journal)
    roles = _guess_roles(table, date, ticker)
    given = journal.hints.roles or {}
    numeric = {
        c: table.label(c) for c, role in enumerate(roles) if given.get(table.label(c), role) == "values"
    }
    field, tickers = choose_field(numeric, ticker is not None, file, journal)
    for column in numeric.keys() - tickers.keys():
        roles[column] = "ignored"
    columns = table.settle_roles(roles, journal)
    values = read_numbers(table.body, list(tickers), journal)
    annotations = table.annotations(columns["annotation"], journal)
    if ticker is None:
        samples, features = pd.DataFrame(annotations, index=dates), ids_table(list(tickers.values()))
    else:
        stocks = ids_table(table.text(ticker), annotations)
        values, days, _ = pivot(dates, stocks.index, values[:, 0], journal)
        samples, features = pd.DataFrame(index=days.rename("date")), stocks[~stocks.index.duplicated()]
        alike = features.index[features.index.str.upper().str.rstrip(".").duplicated(keep=False)]
        journal.note("Tickers that are spelt nearly alike were kept apart.", alike, warning=True)
    journal.note("Rows of words under the header were skipped.", (row.split()[0] for row in table.trait_rows))
    signed = any(cell.endswith("%") for cell in table.sample[:, list(tickers)].flat)
    kind = "returns" if signed else KIND_OF_FIELD.get(names.price_field(field))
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
    return table.without(undated), dates[~undated]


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
        elif names.is_named(name, names.UNNAMED) or is_row_number:
            roles.append("ignored")
        else:
            roles.append("values" if table.is_numeric[column] else "annotation")
    return roles
