"""Tables with a column of dates: wide, long, one ticker, or several measures for each of several tickers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...dataset import Dataset
from ..base import vendors
from ..base.files import File
from ..base.reading import Journal, Role, Verdict
from ..classifier import measures, stocks
from ..classifier.blocks import PLAIN, Headings, Selection, grouped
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

Parts = tuple[Selection, pd.DataFrame, pd.DataFrame, pd.DataFrame]  # with the values, samples and features


def read_prices(table: Table, date: int, file: File, journal: Journal) -> Dataset:
    journal.note("The dates were put together from these columns.", map(table.label, table.date_parts))
    stock = None if table.dates else stock_column(table, date, journal)
    if stock is None:
        selection, frame, samples, features = _read_wide(table, date, file, journal)
    else:
        selection, frame, samples, features = _read_long(table, date, stock, journal)
    journal.note("Rows of words under the header were skipped.", (row[0] for row in table.trait_rows))
    kind, percent = selection.term.kind, True if "percent" in selection.term.meanings else None
    if kind == "prices" and not table.has_header:  # the values have said what the columns are
        journal.forget(NO_HEADER)
    judged = list(selection.owners)[:JUDGED_STOCKS]
    if any(cell.endswith("%") for column in judged for cell in table.filled(column)):
        kind, percent = "returns", True
    values = np.require(frame.to_numpy(), requirements="W")
    data = assemble(file.stem, values, samples, features, journal, kind, percent)
    return adjustment.with_vendor_facts(data, selection, journal)


def _read_wide(table: Table, date: int, file: File, journal: Journal) -> Parts:
    dates = table.dates or [date]
    columns = Columns(table, dict.fromkeys([*dates, *table.date_parts], "date"), journal)
    columns.rows = np.arange(table.body.height)[-PROFILED_DATES:]
    if len(dates) == 1:
        moments = moments_in(table.coded(date), table.label(date), journal)[table.coded(date).codes]
        columns.drop_rows(moments.isna())
        table, moments = columns.table, moments.dropna()
        columns.rows = moments.argsort(kind="stable")[-PROFILED_DATES:]
    if table.measure:
        selection = Selection({PLAIN: dict(columns.headings)}, term=table.measure)
    elif table.splits:
        splits = {c: table.splits.get(c, (PLAIN, name)) for c, name in columns.headings.items()}
        selection = measures.choose(columns, grouped(splits))
    else:
        selection = stocks.choose_stocks(columns, vendors.ticker_in(file.stem))
    about = columns.settle(selection)["annotation"]

    def read(measure: str, journal: Journal) -> pd.DataFrame:
        block = selection.blocks[measure]
        if len(dates) > 1:
            return _read_own_dates(table, dates, block, journal)
        values = read_numbers(table.body, list(block), journal, vendors.LETTER_CODES)
        return on_shared_dates(pd.DataFrame(values, moments, list(block.values()), copy=False), journal)

    frame = adjustment.adjusted(selection, read, journal)
    samples = pd.DataFrame(index=frame.index)
    if len(dates) == 1:
        refuse_other_dates(table, date, list(selection.owners) if frame.shape[1] > 1 else [])
        words = pd.DataFrame(table.body.text(about), moments, list(map(table.label, about)))
        samples = traits_on(frame.index, words)
    symbols = frame.columns.str.replace(f"^(?:{vendors.DECORATED})$", r"\1\2", regex=True)
    features = ids_table(frame.columns, {} if symbols.equals(frame.columns) else {"symbol": symbols})
    return selection, frame, samples, features


def _read_own_dates(table: Table, dates: Sequence[int], block: Headings, journal: Journal) -> pd.DataFrame:
    """Each column of `block` on the nearest of the columns of `dates` to its left."""
    texts = table.body.text([max(date for date in dates if date < column) for column in block]).ravel()
    values = read_numbers(table.body, list(block), journal, vendors.LETTER_CODES).ravel()
    used = np.flatnonzero(~np.isin(texts, list(GAPS)) | ~np.isnan(values))  # histories differ in length
    moments = moments_in(cells := pd.Categorical(texts[used]), table.label(dates[0]), journal)[cells.codes]
    down, days = moments.factorize(sort=True)
    places = long.Places(down, days.rename("date"), used % len(block), pd.Index(block.values()), down >= 0)
    journal.note("Each stock has its own column of dates, by which the stocks were matched.")
    return on_shared_dates(places.matrix(values[used], places.used, journal), journal)


def _read_long(table: Table, date: int, stock: int, journal: Journal) -> Parts:
    keys: dict[int, Role] = dict.fromkeys([date, *table.date_parts], "date")
    columns = Columns(table, keys | {stock: "ticker"}, journal)
    refuse_other_dates(table, date, [])
    journal.note(long.WAS_LONG)
    places = long.place_stocks(table.coded(date), table.coded(stock), table.label(date), journal)
    if (melted := measure_column(table)) is None:
        columns.rows = long.longest_history(places)[-PROFILED_DATES:]
        selection = stocks.choose_close(columns, {name: {c: ""} for c, name in columns.headings.items()})
    else:
        *others, last = columns.headings
        selection = measures.choose(columns, {name: {last: ""} for name in table.coded(melted).categories})
        columns.verdicts |= dict.fromkeys(others, Verdict("ignored", "the last column holds the values"))
    about = {table.label(c): table.coded(c) for c in columns.settle(selection)["annotation"] if c != melted}

    def holding(measure: str) -> np.ndarray:
        return places.used if melted is None else places.used & (table.coded(melted) == measure)

    def read(measure: str, journal: Journal) -> pd.DataFrame:
        values = read_numbers(table.body, list(selection.blocks[measure]), journal, vendors.LETTER_CODES)
        return places.matrix(values[:, 0], holding(measure), journal)

    long.part_issues(places, holding(selection.chosen), table, journal)
    frame = adjustment.adjusted(selection, read, journal)
    return (
        selection,
        frame,
        pd.DataFrame(index=frame.index),
        long.describe_stocks(places, about, table.header[stock]),
    )
