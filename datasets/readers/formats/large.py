"""The quick way through a long table of stocks with very many rows."""

import csv

import pyarrow as pa

from ...dataset import DataError, Dataset
from ..base.files import File
from ..base.limits import TooLarge
from ..base.reading import Journal, Question
from ..layouts.prices import date_column, read_prices
from ..layouts.stocks.long import stock_column
from ..parsing.streams import streamed_table

LARGE_BYTES = 2_000_000


def read_large(file: File, journal: Journal) -> Dataset | None:
    """None for any other file, and for an irregular one, which the ordinary way reads or explains."""
    if file.size < LARGE_BYTES:
        return None
    try:
        table = streamed_table(file, journal)
        date = date_column(table, journal) if table else None
        if table and date is not None and stock_column(table, date, journal) is not None:
            return read_prices(table, date, file, journal)
    except (TooLarge, Question):
        raise
    except (DataError, UnicodeDecodeError, csv.Error, pa.ArrowInvalid):
        pass
    journal.notes.clear()
    return None
