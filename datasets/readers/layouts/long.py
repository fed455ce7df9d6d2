"""Long tables, which have a row for each value."""

from typing import Any

import numpy as np
import pandas as pd

from ..base import limits
from ..base.reading import Journal

LISTED_REPEATS = 1000


def pivot(
    rows: Any, columns: Any, values: np.ndarray, journal: Journal
) -> tuple[np.ndarray, pd.Index, pd.Index]:
    """The matrix with `values` at (`rows`, `columns`), and its row and column ids in order of appearance."""
    down, row_ids = pd.Index(rows).factorize()
    across, column_ids = pd.Index(columns).factorize()
    return spread(down, across, values, row_ids, column_ids, journal), row_ids, column_ids


def spread(
    down: np.ndarray,
    across: np.ndarray,
    values: np.ndarray,
    rows: pd.Index,
    columns: pd.Index,
    journal: Journal,
) -> np.ndarray:
    """The `rows` × `columns` matrix with `values` at the positions (`down`, `across`)."""
    limits.check_shape(len(rows), len(columns))
    journal.note("The table has a row for each value, and was spread into a matrix.")
    matrix = np.full((len(rows), len(columns)), np.nan)
    if not (repeated := repeats(down, across)).any():
        matrix[down, across] = values
        return matrix
    kept = np.flatnonzero(~np.isnan(values))
    kept = kept[~repeats(down[kept], across[kept])]
    matrix[down[kept], across[kept]] = values[kept]
    lost = np.flatnonzero(repeated & (np.abs(matrix[down, across] - values) > 0))[:LISTED_REPEATS]
    pairs = zip(rows[down[lost]].astype(str), columns[across[lost]], strict=True)
    journal.note("Where a value is given twice, the last was kept.", map(" ".join, pairs), warning=True)
    return matrix


def repeats(down: np.ndarray, across: np.ndarray) -> np.ndarray:
    """Which of these positions come again later."""
    height, width = int(down.max(initial=0)) + 1, int(across.max(initial=0)) + 1
    limits.check_shape(height, width)
    seen = np.zeros((height, width), bool)
    seen[down, across] = True
    if seen.sum() == len(down):  # the usual case, and far quicker to find
        return np.zeros(len(down), bool)
    return pd.Index(down.astype(np.int64) * width + across).duplicated(keep="last")
