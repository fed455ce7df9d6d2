"""Tables with a column of dates: wide, long, one ticker, or several measures for each of several tickers."""

import numpy as np
import pandas as pd

from ...dataset import Dataset
from ...profiles import Profile
from ..base import vendors
from ..base.files import File
from ..base.reading import Journal, Role, Verdict
from ..classifier import stocks
from ..classifier.blocks import PLAIN, Headings, grouped
from ..classifier.keys import measure_column, stock_column
from ..classifier.roles import Columns
from ..parsing.layout import NO_HEADER
from ..parsing.numbers import GAPS, read_numbers
from ..parsing.table import Table
from . import long
from .assemble import assemble, ids_table
from .stocks import adjustment
from .stocks.calendars import moments_in, on_shared_dates, refuse_other_dates, traits_on

PROFILED_DATES = 250
JUDGED_STOCKS = 20


def read_prices(table: Table, date: int, file: File, journal: Journal) -> Dataset:
    journal.note("The dates were put together from these columns.", map(table.label, table.date_parts))
    stock = None if table.dates else stock_column(table, date, journal)
    keys: dict[int, Role] = dict.fromkeys([date, *table.dates, *table.date_parts], "date")
    columns = Columns(table, keys if stock is None else keys | {stock: "ticker"}, journal)
    if stock is None:
        frame, samples, features = _read_wide(columns, date, file)
    else:
        frame, features = _read_long(columns, date, stock)
        samples = pd.DataFrame(index=frame.index)
    journal.note("Rows of words under the header were skipped.", (row[0] for row in table.trait_rows))
    kind, percent = columns.term.kind, True if "percent" in columns.term.meanings else None
    if kind == "prices" and not table.has_header:  # the values have said what the columns are
        journal.forget(NO_HEADER)
    if any(cell.endswith("%") for c in list(columns.owners)[:JUDGED_STOCKS] for cell in table.filled(c)):
        kind, percent = "returns", True
    values = np.require(frame.to_numpy(), requirements="W")
    data = assemble(file.stem, values, samples, features, journal, kind, percent)
    return adjustment.with_vendor_facts(data, columns, file.stem)


def _read_wide(columns: Columns, date: int, file: File) -> tuple[pd.DataFrame, ...]:
    """The values, and what is known of the dates and of the stocks."""
    table, journal, has_own_dates = columns.table, columns.journal, len(columns.table.dates) > 1
    columns.rows = np.arange(table.body.height)[-PROFILED_DATES:]
    if not has_own_dates:
        moments = moments_in(table.coded(date), table.label(date), journal)[table.coded(date).codes]
        columns.drop_rows(moments.isna())
        table, moments = columns.table, moments.dropna()
        columns.rows = moments.argsort(kind="stable")[-PROFILED_DATES:]
    if table.splits:
        columns.choose(grouped({c: table.splits.get(c, (PLAIN, it)) for c, it in columns.headings.items()}))
    elif not table.measure:
        stocks.choose_stocks(columns, vendors.ticker_in(file.stem))
    about = columns.settle()["annotation"]

    def read(measure: str, journal: Journal) -> pd.DataFrame:
        block = columns.blocks[measure]
        values = read_numbers(table.body, list(block), journal, vendors.LETTER_CODES)
        if has_own_dates:
            return on_shared_dates(_on_own_dates(table, block, values.ravel(), journal), journal)
        return on_shared_dates(pd.DataFrame(values, moments, list(block.values()), copy=False), journal)

    frame = adjustment.adjusted(columns, read)
    samples = pd.DataFrame(index=frame.index)
    if not has_own_dates:
        refuse_other_dates(table, date, list(columns.owners) if frame.shape[1] > 1 else [])
        words = pd.DataFrame(table.body.text(about), moments, list(map(table.label, about)))
        samples = traits_on(frame.index, words)
    symbols = frame.columns.str.replace(f"^(?:{vendors.DECORATED})$", r"\1\2", regex=True)
    features = ids_table(frame.columns, {} if symbols.equals(frame.columns) else {"symbol": symbols})
    return frame, samples, features


def _on_own_dates(table: Table, block: Headings, values: np.ndarray, journal: Journal) -> pd.DataFrame:
    """Each column of `block` on the nearest column of dates to its left. `values` run row by row."""
    texts = table.body.text([max(date for date in table.dates if date < column) for column in block]).ravel()
    used = np.flatnonzero(~np.isin(texts, list(GAPS)) | ~np.isnan(values))  # histories differ in length
    moments = moments_in(cells := pd.Categorical(texts[used]), "Date", journal)[cells.codes]
    down, days = moments.factorize(sort=True)
    places = long.Places(down, days.rename("date"), used % len(block), pd.Index(block.values()), down >= 0)
    journal.note("Each stock has its own column of dates, by which the stocks were matched.")
    return places.matrix(values[used], places.used, journal)


def _read_long(columns: Columns, date: int, stock: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The values, and what is known of the stocks."""
    table, journal = columns.table, columns.journal
    refuse_other_dates(table, date, [])
    journal.note(long.WAS_LONG)
    places = long.place_stocks(table.coded(date), table.coded(stock), table.label(date), journal)
    if (melted := measure_column(table, date)) is None:
        columns.rows = long.longest_history(places)[-PROFILED_DATES:]
        blocks = {heading: {column: ""} for column, heading in columns.headings.items()}
        stocks.choose_close(columns, blocks, columns.headings)
    else:
        *others, last = columns.headings
        history = long.unmelted(places, table, melted, last, journal)[-PROFILED_DATES:]
        blocks = {measure: {last: ""} for measure in table.coded(melted).categories}
        stocks.choose_close(columns, blocks, dict(enumerate(history)), Profile(history.to_numpy()))
        columns.verdicts |= dict.fromkeys(others, Verdict("ignored", "the last column holds the values"))
    about = {table.label(c): table.coded(c) for c in columns.settle()["annotation"] if c != melted}

    def holding(measure: str) -> np.ndarray:
        return places.used if melted is None else places.used & (table.coded(melted) == measure)

    def read(measure: str, journal: Journal) -> pd.DataFrame:
        values = read_numbers(table.body, list(columns.blocks[measure]), journal, vendors.LETTER_CODES)
        return places.matrix(values[:, 0], holding(measure), journal)

    long.part_issues(places, holding(columns.measure), table, journal)
    return adjustment.adjusted(columns, read), long.describe_stocks(places, about, table.header[stock])
