"""Which columns of an annotation hold numbers, though they were read as text."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ..base import names
from ..base.reading import Journal, Question
from .cells import Cells
from .numbers import GAPS, classify, read_numbers
from .table import Table

LEADING_ZERO = re.compile(r"0\d")
# Decimals whose mark cannot be one for thousands.
WITH_POINT, WITH_COMMA = (re.compile(rf"-?\d+[{mark}](\d\d?|\d{{4,}})") for mark in ".,")
MAX_WORDS = 0.34  # as a share of the filled cells
# Among fewer or more repetitive numbers a word is one more class, as X is among chromosomes.
MIN_DISTINCT, VARIED, MANY_DISTINCT = 4, 0.25, 30
JUDGED_CELLS = 1000


def annotation(table: Table, column: int) -> np.ndarray:
    """A column as text, for `with_numbers`; or at once as numbers, if it is stored so and has no gaps."""
    numbers = table.body.floats([column])[:, 0]
    is_stored = np.isfinite(numbers).all() and not names.is_named(table.label(column), "id stock-id")
    return _whole_if_possible(numbers) if is_stored else table.text(column)


def numbers_of(texts: np.ndarray, separator: str, journal: Journal, name: str = "") -> np.ndarray:
    """Texts as floats, with NaN for words. Nobody can be asked for the decimal mark, so it is guessed."""
    numeric = pd.Series(np.where(classify(texts)[0], texts, ""), dtype=object)
    cells = Cells.from_columns([numeric], (len(texts), 1), separator)
    try:
        return read_numbers(cells, [0], Journal(journal.hints))[:, 0]
    except Question:
        mark = "," if separator == ";" else "."
        journal.warn(f"The numbers in “{name}” were read with “{mark}” as the decimal mark.")
        return read_numbers(cells, [0], Journal(replace(journal.hints, decimal=mark)))[:, 0]


def with_numbers(table: pd.DataFrame, journal: Journal) -> pd.DataFrame:
    """`table` with numbers in place of each column of text that holds numbers."""
    typed = table.copy()
    for heading, column in table.items():
        if _holds_numbers(column):
            typed[heading] = _as_numbers(column, table.attrs.get("separator", ""), journal)
    return typed


def _holds_numbers(column: pd.Series) -> bool:
    """Whether it is text that stands for numbers. Ids, and codes such as 007, are names."""
    is_text = column.dtype != "category" and pd.api.types.infer_dtype(column) == "string"
    if not is_text or names.is_named(str(column.name), "id stock-id"):
        return False
    cells = column.iloc[:: len(column) // JUDGED_CELLS + 1].to_numpy(object, na_value="")
    is_number, is_word = classify(cells)
    if not is_number.any() or any(map(LEADING_ZERO.match, cells)):
        return False
    is_word &= [not names.pattern("placeholder").fullmatch(cell) for cell in cells]
    distinct = len(set(cells[is_number]))
    is_measured = distinct >= max(MIN_DISTINCT, min(MANY_DISTINCT, VARIED * is_number.sum()))
    is_chromosome = names.is_named(str(column.name), "chromosome")
    has_few_words = is_word.sum() <= MAX_WORDS * (is_number | is_word).sum()
    return not is_word.any() or bool(is_measured and has_few_words and not is_chromosome)


def _as_numbers(column: pd.Series, separator: str, journal: Journal) -> np.ndarray:
    """Whole numbers if they all are, and otherwise floats with NaN for gaps and words."""
    cells = column.to_numpy(object, na_value="")
    if any(map(WITH_POINT.fullmatch, cells)):  # typed by hand, it may have both marks
        cells = np.array([it.replace(",", ".") if WITH_COMMA.fullmatch(it) else it for it in cells], object)
    numbers = numbers_of(cells, separator, journal, str(column.name))
    lost = [cell for cell in cells[np.isnan(numbers)] if cell not in GAPS]
    journal.note(f"“{column.name}” holds numbers, so its words became gaps: {len(lost):,}.", lost)
    return _whole_if_possible(numbers)


def _whole_if_possible(numbers: np.ndarray) -> np.ndarray:
    is_whole = (np.abs(numbers) < 2**53).all() and not (numbers % 1).any()
    return numbers.astype(int) if is_whole else numbers.copy()
