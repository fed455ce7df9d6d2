"""A table of annotations as JSON, column by column, with its types and its index."""

import math
import re
from typing import Any

import pandas as pd

NUMBERS = r"bool(ean)?|u?int(8|16|32|64)|float(16|32|64)"
TIMES = r"(datetime|timedelta)64\[[mun]?s(, [\w/+:-]+)?\]"
# Any other type is kept as text. A file may name no other, since NumPy has types of any width.
TYPES = re.compile(rf"{NUMBERS}|{TIMES}|object|str|string|category", re.IGNORECASE)


def to_json(table: pd.DataFrame) -> dict[str, Any]:
    return {"index": _written(table.index), "columns": [_written(column) for _, column in table.items()]}


def from_json(content: dict[str, Any]) -> pd.DataFrame:
    ids = _column(content["index"])
    columns = [_column(column) for column in content["columns"]]
    if any(len(column) != len(ids) for column in columns):
        raise ValueError("A column is not as long as its table.")
    table = pd.concat(columns, axis=1) if columns else pd.DataFrame(index=ids.index)
    return table.set_axis(pd.Index(ids, dtype=ids.dtype, name=ids.name))


def _written(column: pd.Series | pd.Index) -> dict[str, Any]:
    written = {
        "name": _cell(column.name),
        "type": str(column.dtype) if TYPES.fullmatch(str(column.dtype)) else "object",
        "values": [_cell(value) for value in column.tolist()],
    }
    if isinstance(column.dtype, pd.CategoricalDtype):
        written |= {"categories": _written(column.dtype.categories), "ordered": bool(column.dtype.ordered)}
    return written


def _cell(value: Any) -> Any:
    """A gap is null. What JSON has no word for, such as a date or infinity, is text."""
    if isinstance(value, str):
        return value
    if pd.isna(value) is True:
        return None
    plain = value.item() if pd.api.types.is_number(value) and hasattr(value, "item") else value
    is_number = isinstance(plain, int) or (isinstance(plain, float) and math.isfinite(plain))
    return plain if is_number else str(value)


def _column(written: dict[str, Any]) -> pd.Series:
    name, kind, values = written["name"], written["type"], written["values"]
    if not TYPES.fullmatch(kind) or any(isinstance(value, list | dict) for value in [name, *values]):
        raise ValueError("A column holds something other than text, numbers or dates.")
    cells = pd.Series(values, dtype=object, name=name)
    if kind == "category":
        categories = _column(written["categories"])
        listed = pd.CategoricalDtype(pd.Index(categories, dtype=categories.dtype), written["ordered"])
        return (cells if cells.isna().any() else cells.astype(categories.dtype)).astype(listed)
    if kind == "str":
        return cells.infer_objects()  # pandas 3 has this type; pandas 2 would turn gaps into "None"
    return cells.astype(kind)
