"""Long tables, which have a row for each value."""

from typing import Any

import numpy as np
import pandas as pd

from ..base import limits
from ..base.reading import Journal


def pivot(
    rows: Any, columns: Any, values: np.ndarray, journal: Journal
) -> tuple[np.ndarray, pd.Index, pd.Index]:
    """The matrix with `values` at (`rows`, `columns`), and its row and column ids in order of appearance."""
    down, row_ids = pd.Index(rows).factorize()
    across, column_ids = pd.Index(columns).factorize()
    limits.check_shape(len(row_ids), len(column_ids))
    repeated = pd.Index(down * len(column_ids) + across).duplicated(keep="last")
    pairs = zip(row_ids[down[repeated]].astype(str), column_ids[across[repeated]], strict=True)
    journal.note("Where a value is given twice, the last was kept.", map(" ".join, pairs), warning=True)
    journal.note("The table has a row for each value, and was spread into a matrix.")
    matrix = np.full((len(row_ids), len(column_ids)), np.nan)
    matrix[down[~repeated], across[~repeated]] = values[~repeated]
    return matrix, row_ids, column_ids
