"""Tables as files for spreadsheets, in which text stays text."""

import io
import re
from collections.abc import Mapping
from zipfile import ZIP_DEFLATED, ZipFile

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MAX_SHEET_CELLS = 1_000_000  # Excel holds far more, but these take over ten seconds to write


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that would run as a formula gets a leading apostrophe."""

    def defused(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell

    safe = flat(table).copy(deep=False)
    for place, dtype in enumerate(safe.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype) and not pd.api.types.is_datetime64_any_dtype(dtype):
            safe.isetitem(place, safe.iloc[:, place].map(defused, na_action="ignore"))
    header = [defused(name) for name in safe.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\r\n").encode(
        "utf-8-sig", errors="replace"
    )


def stem(title: str) -> str:
    """A title as a file's name, without a suffix."""
    return re.sub(r"\W+", "-", title.lower())


def csv_files(tables: Mapping[str, pd.DataFrame]) -> dict[str, bytes]:
    """By file name, such as "selection.csv"."""
    return {f"{stem(title)}.csv": to_csv(table) for title, table in tables.items()}


def to_csv_archive(tables: Mapping[str, pd.DataFrame]) -> bytes:
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as archive:
        for name, file in csv_files(tables).items():
            archive.writestr(name, file)
    return content.getvalue()


def to_workbook(tables: Mapping[str, pd.DataFrame], max_cells: int = MAX_SHEET_CELLS) -> bytes:
    """A sheet per table. Text is stored as text, so no symbol becomes a date and no name a formula.

    The sheet of a table with over `max_cells` only names its CSV file.
    """
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        text, bold = book.add_format({"num_format": "@"}), book.add_format({"num_format": "@", "bold": True})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        for title, table in tables.items():
            sheet, table = book.add_worksheet(re.sub(r"[\[\]:*?/\\']", " ", title)[:31]), flat(table)
            if table.size > max_cells:
                sheet.write_string(
                    0, 0, f"{len(table):,} rows would make this workbook slow. See {stem(title)}.csv."
                )
                continue
            sheet.freeze_panes(1, 1)
            sheet.set_column(0, len(table.columns), 18)
            for column, (name, cells) in enumerate(table.items()):
                sheet.write_string(0, column, str(name), bold)
                for row, cell in enumerate(cells.tolist(), 1):
                    if isinstance(cell, pd.Timestamp):
                        sheet.write_datetime(row, column, cell.tz_localize(None), day)
                    elif isinstance(cell, int | float) and cell == cell:
                        sheet.write(row, column, cell)
                    elif pd.isna(cell) is not True:
                        sheet.write_string(row, column, str(cell), text)
    return content.getvalue()


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """With its index as a column, unless that is a bare count."""
    counted = table.index.names == [None] and isinstance(table.index, pd.RangeIndex)
    return table if counted else table.reset_index(allow_duplicates=True)
