"""Every kind of table comes to a Table, whose columns are then judged in one way."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...dataset import Dataset
from ..base import limits
from ..base.files import File
from ..base.reading import Journal, NoValues, Preview
from ..classifier.keys import date_column, date_parts
from ..layouts.matrix import read_matrix
from ..layouts.prices import read_prices
from ..layouts.stocks.headers import ROWS_EXAMINED, find_stock_table
from ..parsing.cells import Cells, cell_text
from ..parsing.grid import Grid, split_lines
from ..parsing.layout import between_marks, find_table
from ..parsing.parquet import PARQUET_SIGNATURE, parquet_table
from ..parsing.table import Table
from ..parsing.text import read_lines
from ..parsing.workbooks import EXCEL_SIGNATURES, excel_grid
from .declared import gct_table, geo_table, perseus_table
from .french import french_table
from .large import large_table

PREVIEWED_ROWS = 5
# Each gives None for a grid that is not of its kind.
LAYOUTS = (geo_table, gct_table, perseus_table, french_table, find_stock_table)


def read_tabular(file: File, journal: Journal) -> Dataset:
    """The content decides the format, since names often mislead."""
    if file.read(4) == PARQUET_SIGNATURE:
        return read_typed(parquet_table(file, journal), file, journal)
    table = large_table(file, _table_in, journal) or _table_in(load_grid(file, journal), journal)
    return read_table(table, file, journal)


def load_grid(file: File, journal: Journal) -> Grid:
    """Every cell as text, with any lines around the table."""
    if file.read(4) in EXCEL_SIGNATURES:
        return excel_grid(file, journal)
    if file.read(4) == PARQUET_SIGNATURE:
        return _as_grid(parquet_table(file, journal))
    journal.applicable.add("encoding")
    return split_lines(read_lines(file, journal))


def frame_table(frame: pd.DataFrame) -> Table:
    """With the index first, unless it only numbers the rows."""
    limits.check_shape(*frame.shape)
    if frame.empty:
        raise NoValues("The table is empty. Give one with rows and columns of values.")
    index = frame.index
    is_numbering = index.names == [None] and index.dtype.kind == "i" and index.isin([0, 1]).any()
    has_ids = not isinstance(index, pd.RangeIndex) and not (is_numbering and index.max() <= 2 * len(index))
    levels = [name if isinstance(name, tuple) else [name] for name in [*(index.names * has_ids), *frame]]
    headings = [" ".join(map(cell_text, names)).strip() for names in levels]
    is_number = [dtype.kind in "fiu" for dtype in frame.dtypes]
    numbers = iter(frame.loc[:, is_number].to_numpy(float).T)  # far quicker than a Series for each
    columns = [next(numbers) if numeric else frame.iloc[:, c] for c, numeric in enumerate(is_number)]
    ids = map(index.get_level_values, range(index.nlevels * has_ids))
    return Table(headings, Cells.from_columns([*ids, *columns], (len(frame), len(headings))))


def read_typed(table: Table, file: File, journal: Journal) -> Dataset:
    """A table of nothing but text, or with dates for each stock, has its layout found as a text file has."""
    is_text = ~table.body.is_number
    if is_text.all() or (is_text.sum() > 1 and find_stock_table(_as_grid(table, ROWS_EXAMINED), Journal())):
        table = _table_in(_as_grid(table), journal)
    return read_table(table, file, journal)


def _as_grid(table: Table, rows: int | None = None) -> Grid:
    body, columns = table.body.take(slice(rows)), range(len(table.header))
    cells = np.where(np.isnan(body.floats(columns)), body.text(columns), body.floats(columns))
    return Grid.spelling([table.header, *cells.tolist()])


def _table_in(grid: Grid, journal: Journal) -> Table:
    grid = between_marks(grid, journal)
    found = filter(None, (layout(grid, journal) for layout in LAYOUTS))
    return next(found, None) or find_table(grid, journal)


def read_table(table: Table, file: File, journal: Journal) -> Dataset:
    journal.applicable.add("decimal")
    if table.stated_height not in (None, table.body.height):
        journal.warn(f"The file promises {table.stated_height:,} rows but there are {table.body.height:,}.")
    labels, top = list(map(table.label, range(len(table.header)))), range(table.body.height)[:PREVIEWED_ROWS]
    journal.preview = Preview(file.name, labels, table.cells(top), journal.verdicts)
    if table.dates:
        return read_prices(table, table.dates[0], file, journal)
    if table.measure:
        return read_matrix(table, file, journal)
    dated = replace(table, date_parts=parts) if (parts := date_parts(table, journal)) else table
    date = date_column(dated, journal)
    return read_matrix(table, file, journal) if date is None else read_prices(dated, date, file, journal)
