"""The cells of a table, whatever its format. Text stays as written, and a stored number stays a number."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Number
from typing import Any, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from .text import tidy

BLOCK_CELLS = 100_000
EMPTY = pa.array([""])


@dataclass(frozen=True, eq=False)
class Cells:
    """Two rows × columns matrices, which is as quick for 20,000 columns as for 20,000 rows.

    is_number, is_text: per column, whether it holds only stored numbers, or none. Others hold both.
    numbers: the stored numbers, with NaN for other cells. Columns of text are never written, to save memory.
    codes: the position of each cell's text in `texts`. In columns of numbers it is 0, which stands for "".
    separator: that of the text file, if there is one.
    is_finite: the columns of numbers are known to hold no infinite ones.
    """

    is_number: np.ndarray
    is_text: np.ndarray
    numbers: np.ndarray
    codes: np.ndarray
    texts: pa.Array
    separator: str = ""
    is_finite: bool = False

    @classmethod
    def from_columns(cls, columns: Iterable[Any], shape: tuple[int, int], separator: str = "") -> Self:
        """Copies Arrow's or pandas' columns one by one. A NumPy array is a column of numbers."""
        numbers, codes = np.empty(shape, order="F"), np.zeros(shape, np.int32, order="F")
        is_number, is_text = np.zeros((2, shape[1]), bool)
        texts, count, is_finite = [EMPTY], 1, True
        for position, column in enumerate(columns):
            if (array := _numeric(column, is_first=position == 0)) is not None:
                numbers[:, position], is_number[position] = array, True
                is_finite &= array.dtype.kind != "f" or not np.isinf(array).any()  # quick while it is cached
                continue
            places, values = _factorized(column)
            stored = np.append(stored_numbers(values), np.nan)  # a gap is at -1: this NaN, and EMPTY
            is_text[position] = np.isnan(stored).all()
            if not is_text[position]:
                numbers[:, position] = stored[places]
            codes[:, position] = count + 1 + places
            texts += [EMPTY, _texts(values)]
            count += 1 + len(values)
        return cls(is_number, is_text, numbers, codes, pa.concat_arrays(texts), separator, is_finite)

    @property
    def height(self) -> int:
        return len(self.numbers)

    def take(self, rows: np.ndarray | range | slice) -> Self:
        return replace(self, numbers=self.numbers[rows], codes=self.codes[rows])

    def floats(self, columns: Sequence[int]) -> np.ndarray:
        """The stored numbers of `columns`, with NaN for other cells. It may be a view."""
        numbers, is_text = self.numbers[:, _index(columns)], self.is_text[columns]
        return np.where(is_text, np.nan, numbers) if is_text.any() else numbers

    def text(self, columns: Sequence[int]) -> np.ndarray:
        """A rows × columns array of strings."""
        texts = self._texts_at(self.codes[:, columns])
        numbers = self.numbers[:, columns][:, self.is_number[columns]]
        texts[:, self.is_number[columns]] = _spelt(numbers)
        return texts

    def coded(self, column: int) -> pd.Categorical:
        """The text of a column, with its categories in order of appearance."""
        keys = (self.numbers if self.is_number[column] else self.codes)[:, column]
        places, distinct = pd.factorize(keys, use_na_sentinel=False)
        texts = _spelt(distinct) if self.is_number[column] else self._texts_at(distinct)
        merged, categories = pd.factorize(texts)
        return pd.Categorical.from_codes(merged.astype(np.int32)[places], pd.Index(categories, object))

    def blocks(self, columns: Sequence[int]) -> Iterator[pa.Array]:
        """The text of `columns`, with "" for stored numbers, row by row, in blocks of whole rows."""
        step = max(1, BLOCK_CELLS // len(columns))
        for start in range(0, self.height, step):
            part = self.take(slice(start, start + step))
            codes = np.where(np.isnan(part.floats(columns)), part.codes[:, _index(columns)], 0)
            yield self.texts.take(codes.ravel())

    def _texts_at(self, codes: np.ndarray) -> np.ndarray:
        texts = self.texts.take(codes.ravel()).to_numpy(zero_copy_only=False, writable=True)
        return texts.reshape(codes.shape)


def cell_text(cell: Any) -> str:
    """A stored value as text. Floats are written so that they read back exactly."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else "" if math.isnan(cell) else str(cell)
    if isinstance(cell, str):
        return tidy(cell).replace("\n", " ").strip()
    if isinstance(cell, bytes):
        return cell_text(cell.decode(errors="replace"))
    return "" if pd.isna(cell) is True else str(cell).removesuffix(" 00:00:00")


def _spelt(numbers: np.ndarray) -> np.ndarray:
    """`cell_text` of each, which for counts is quicker through integers."""
    if (np.abs(numbers) < 2**53).all() and not (numbers % 1).any():
        return np.asarray(np.frompyfunc(str, 1, 1)(numbers.astype(int)))
    return np.asarray(np.frompyfunc(cell_text, 1, 1)(numbers))


def stored_numbers(cells: Any) -> np.ndarray:
    """The cells of an array that are numbers, and NaN for the rest."""
    if isinstance(cells, pa.Array) or pd.api.types.infer_dtype(cells) == "string":
        return np.full(len(cells), np.nan)
    is_number = [type(it) is float or (type(it) is not bool and isinstance(it, Number)) for it in cells]
    return np.where(is_number, np.asarray(cells, object), np.nan).astype(float)


def _numeric(column: Any, is_first: bool) -> np.ndarray | None:
    """The column if its type is numeric. Integers that come first may be ids too long for a float."""
    if not isinstance(column, pa.ChunkedArray):
        return column if isinstance(column, np.ndarray) else None
    is_numeric = pa.types.is_floating(column.type) or (pa.types.is_integer(column.type) and not is_first)
    return column.to_numpy() if is_numeric else None


def _factorized(column: Any) -> tuple[np.ndarray, Any]:
    """The position of each cell among the column's values, and those values."""
    if isinstance(column, pa.ChunkedArray) and pa.types.is_dictionary(column.type):
        whole = column.combine_chunks()
        return whole.indices.cast(pa.int32()).fill_null(-1).to_numpy(), whole.dictionary
    if isinstance(column, pa.ChunkedArray):
        column = column.to_pandas()
    if "mixed" in pd.api.types.infer_dtype(column):  # lists have no hash, and True would pass for 1
        return np.arange(len(column)), column
    return pd.factorize(column)


def _texts(values: Any) -> pa.Array:
    """`cell_text` of each. Ids seldom need it, as they are ASCII without spaces."""
    if not isinstance(values, pa.Array) and pd.api.types.infer_dtype(values) == "string":
        values = pa.array(values.tolist(), pa.string())
    if isinstance(values, pa.Array):
        letters = np.frombuffer(values.buffers()[-1] or b"", np.uint8)
        if ((ord("!") <= letters) & (letters <= ord("~"))).all():
            return values.cast(pa.string())
    return pa.array(map(cell_text, values.tolist()), pa.string())


def _index(columns: Sequence[int]) -> slice | Sequence[int]:
    """A slice for adjacent columns, which spares a copy."""
    return slice(columns[0], columns[-1] + 1) if (np.diff(columns) == 1).all() else columns
