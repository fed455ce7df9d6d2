"""A small file as cells of text, for lists that may have no header, or one halfway down."""

import re

import numpy as np
import pandas as pd

from tighten.datasets.dataset import DataError
from tighten.datasets.readers import File
from tighten.datasets.readers.base.files import blaming, unpack
from tighten.datasets.readers.base.reading import Journal
from tighten.datasets.readers.formats.tables import load_grid
from tighten.datasets.readers.parsing.columns import numbers_of
from tighten.datasets.readers.parsing.grid import cells_of

MAX_FILE_SIZE = 5_000_000
FILE_NAME = re.compile(r"[^\n]*\.(csv|tsv|txt|gmt|grp|xlsx?|parquet)(\.gz)?", re.IGNORECASE)


def read_cells(file: File) -> pd.DataFrame:
    """Every row that has something in it, with "" for an empty cell. Rows and columns are numbered."""
    files = unpack([file])
    with blaming(file.name):
        if len(files) != 1 or files[0].size > MAX_FILE_SIZE:
            raise DataError("This is more than one short list. Give just the file with the names.")
        rows = [cells_of(row) for row in load_grid(files[0], Journal()).filled_rows()]
        width = max(map(len, rows), default=0)
        return pd.DataFrame([row + [""] * (width - len(row)) for row in rows], dtype=object)


def numbers_in(cells: pd.DataFrame) -> np.ndarray:
    """The cells as numbers, with NaN for the rest. Where nothing else tells, 1,250 is over a thousand."""
    texts = cells.to_numpy(object).ravel()
    return numbers_of(texts, ",", Journal()).reshape(cells.shape)
