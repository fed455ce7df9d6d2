"""Tables as files for spreadsheets, in which text stays text."""

import pandas as pd

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def to_csv(table: pd.DataFrame) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that would run as a formula gets a leading apostrophe."""

    def defused(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(FORMULA_STARTS) else cell

    flat = _flat(table).astype(object).map(defused).rename(columns=defused)
    return flat.to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig", errors="replace")


def _flat(table: pd.DataFrame) -> pd.DataFrame:
    """With its index as a column, unless that is a bare count."""
    counted = table.index.names == [None] and isinstance(table.index, pd.RangeIndex)
    return table if counted else table.reset_index(allow_duplicates=True)
