"""Excel workbooks and Parquet files as grids."""

import re
import zipfile
from typing import Any

import pyarrow as pa

from ...dataset import DataError
from ..base import limits
from ..base.files import CHUNK, File
from ..base.reading import Journal, NoValues
from .grid import JOINT, Grid, grid_of
from .text import tidy

EXCEL_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PARQUET_SIGNATURE = b"PAR1"


def excel_grid(file: File, journal: Journal) -> Grid:
    """The first sheet that is not dwarfed by another, which passes over covers and notes."""
    from python_calamine import CalamineWorkbook, PasswordError

    if file.read(2) == b"PK":
        _check_sheet_sizes(file)
    with file.open() as stream:
        try:
            workbook = CalamineWorkbook.from_filelike(stream)
        except PasswordError:
            raise DataError("The workbook has a password. Save a copy without one.") from None
    sizes = {}
    for name in workbook.sheet_names:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height:
            sizes[name] = sheet.height * sheet.width
    if not sizes:
        raise NoValues("The workbook is empty. Save it again with its data.")
    guess = next(name for name, size in sizes.items() if size >= max(sizes.values()) / 2)
    chosen = journal.choose("table", "Sheet", list(sizes), guess)
    if len(sizes) > 1:
        journal.note(
            f"The sheet {chosen!r} was read. The others are listed.", (n for n in sizes if n != chosen)
        )
    rows = (sheet if chosen == name else workbook.get_sheet_by_name(chosen)).to_python()
    return Grid([tidy(JOINT.join(map(_cell_text, row))) for row in rows])


def _cell_text(cell: Any) -> str:
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell).replace("\n", " ")


def _check_sheet_sizes(file: File) -> None:
    """Calamine lays a sheet out in full, so one far-off cell can cost gigabytes."""
    with file.open() as stream, zipfile.ZipFile(stream) as archive:
        if not any(name.lower().endswith("xl/workbook.xml") for name in archive.namelist()):
            raise DataError("Only .xlsx and .xls workbooks are read. Save it as one of them, or as CSV.")
        for entry in archive.infolist():
            letters, rows, tail = {b"A"}, 1, b""
            with archive.open(entry) as part:
                while chunk := part.read(CHUNK):
                    if cells := re.findall(rb"""[<:]c\s[^>]*?\br=["']([A-Za-z]+)(\d+)""", tail + chunk):
                        columns, numbers = map(set, zip(*cells, strict=True))
                        letters, rows = letters | columns, max(rows, *map(int, numbers))
                    tail = chunk[-200:]
            last = max(letters, key=lambda name: (len(name), name.upper())).upper()
            width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last[:8])))
            limits.check_shape(rows, width)
            limits.check_unpacked(rows * width * 32)  # what calamine spends on a cell


def parquet_grid(file: File, journal: Journal) -> Grid:
    from pyarrow import parquet

    with file.open() as stream:
        source = parquet.ParquetFile(stream)
        about = source.metadata
        limits.check_shape(about.num_rows, about.num_columns)
        limits.check_unpacked(sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)))
        nested = [field.name for field in source.schema_arrow if pa.types.is_nested(field.type)]
        journal.note("Columns of lists or records were left out.", nested)
        flat = [name for name in source.schema_arrow.names if name not in nested]
        table = source.read(flat if nested else None, use_threads=False)
    # pandas stores its index last.
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(table.num_columns), key=lambda column: table.field(column).name not in index)
    headings = [re.sub(r"^__index_level_\d+__$", "", table.field(column).name) for column in order]
    return grid_of(headings, [table.column(column) for column in order])
