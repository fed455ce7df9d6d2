"""Which reader a table needs."""

from ...dataset import Dataset
from ..base.files import File
from ..base.reading import Journal
from ..layouts.matrix import read_matrix
from ..layouts.prices import date_column, read_prices
from ..layouts.stocks.headers import find_stock_table
from ..parsing.grid import Grid, split_lines
from ..parsing.layout import between_marks, find_table
from ..parsing.parquet import PARQUET_SIGNATURE, parquet_grid
from ..parsing.text import read_lines
from ..parsing.workbooks import EXCEL_SIGNATURES, excel_grid
from .french import french_tables, read_french
from .geo import is_geo, read_geo
from .gsea import is_gct, read_gct
from .perseus import perseus_table


def load_grid(file: File, journal: Journal) -> Grid:
    """The content decides the format, since names often mislead."""
    journal.applicable.add("decimal")
    if file.read(4) in EXCEL_SIGNATURES:
        return excel_grid(file, journal)
    if file.read(4) == PARQUET_SIGNATURE:
        return parquet_grid(file, journal)
    journal.applicable.add("encoding")
    return split_lines(read_lines(file, journal))


def read_grid(grid: Grid, file: File, journal: Journal) -> Dataset:
    grid = between_marks(grid, journal)
    if is_geo(grid.rows):
        return read_geo(grid, file, journal)
    if is_gct(grid.rows):
        return read_gct(grid, file, journal)
    if table := perseus_table(grid, journal):
        return read_matrix(table, file, journal)
    if tables := french_tables(grid):
        return read_french(grid, tables, file, journal)
    table = find_stock_table(grid, journal) or find_table(grid, journal)
    if (date := date_column(table, journal)) is not None:
        return read_prices(table, date, file, journal)
    return read_matrix(table, file, journal)
