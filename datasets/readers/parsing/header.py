"""Finding the header among title lines, export details, group rows and rows of traits."""

from dataclasses import dataclass
from statistics import median_high

import numpy as np
import pyarrow as pa

from ..base import limits, names
from .dates import share_of_dates
from .grid import cells_of, extent, spread
from .numbers import classify

MOST_HEADER_ROWS = 50
CORNER = f"{names.ID}|{names.DATE}"


@dataclass(frozen=True)
class Header:
    """The header takes the rows from `start` to `end`. Rows of words follow, and from `body` the data."""

    headings: list[str]
    start: int
    end: int
    body: int


def find_header(rows: list[str], numeric: bool) -> Header:
    """`numeric`: the rows hold numbers, which sets them apart from the words of a header."""
    sample = spread(rows[min(len(rows) // 2, MOST_HEADER_ROWS) :], 20)
    width = median_high(map(extent, sample))
    limits.check_shape(len(rows), max(width, *map(extent, rows[:MOST_HEADER_ROWS])))
    if numeric and (header := _stacked(rows) or _above_dates(rows, width)):
        return header
    first = next(position for position, row in enumerate(rows) if _could_head(row, width))
    if numeric:
        body = first + 1 + _rows_of_words(rows[first + 1 :], sample, width)
        best = max(range(first, body), key=lambda position: _merit(rows[position]))
    else:
        has_blanks = "" in cells_of(rows[first])[1 : extent(rows[first])] or extent(rows[first]) < width
        names_groups = (
            has_blanks and len(rows) > first + 2 and _merit(rows[first])[0] <= _merit(rows[first + 1])[0] / 2
        )
        best, body = first + names_groups, first + names_groups + 1
    headings = cells_of(rows[best])
    if _is_data(headings, rows[body : body + 200], numeric):
        return Header([f"column {number + 1}" for number in range(len(headings))], best, best, best)
    return Header(headings, best, best + 1, body)


def _could_head(row: str, width: int) -> bool:
    short_by_one = extent(row) == width - 1 and sum(map(bool, cells_of(row))) > 1 and row[0] != "#"
    return extent(row) >= width or short_by_one


def _stacked(rows: list[str]) -> Header | None:
    """yfinance writes a row of fields and a row of tickers, in either order, then a row for the word Date."""
    for start in range(min(10, len(rows) - 3)):
        upper, lower, third = map(cells_of, rows[start : start + 3])
        if not (_are_fields_and_tickers(upper, lower) or _are_fields_and_tickers(lower, upper)):
            continue
        headings, above = [], ""
        for position, below in enumerate(lower):
            above = (upper[position] if position < len(upper) else "") or above  # Excel merges equal cells
            headings.append(f"{above} {below}" if below else "")
        dates = (
            position for position, cell in enumerate(third[: len(lower)]) if names.is_named(cell, names.DATE)
        )
        headings[next(dates, 0)] = "Date"
        end = start + 2 + (not classify(pa.array(third))[0].any() and not share_of_dates(third[:1]))
        return Header(headings, start, end, end)
    return None


def _are_fields_and_tickers(fields: list[str], tickers: list[str]) -> bool:
    named = [cell for cell in fields[1:] if cell]
    sample = spread(named, 10)
    if not any(tickers[1:]) or sum(bool(names.price_field(cell)) for cell in sample) <= 0.7 * len(sample):
        return False
    if names.is_named(tickers[0], names.TICKER):
        return True
    are_words = not classify(pa.array(tickers))[0].any() and not share_of_dates(tickers[:1])
    return are_words and (fields[0] in ("", "Price") or len(set(named)) < len(named))


def _above_dates(rows: list[str], width: int) -> Header | None:
    """A heading such as Date with a date under it marks the header, whatever stands above."""
    for start in range(min(MOST_HEADER_ROWS, len(rows) - 1)):
        if extent(rows[start]) == extent(rows[start + 1]) >= width:
            headings, below = cells_of(rows[start]), cells_of(rows[start + 1])
            if names.is_named(headings[0], names.DATE) and share_of_dates(below[:1]):
                return Header(headings, start, start + 1, start + 1)
    return None


def _rows_of_words(rows: list[str], sample: list[str], width: int) -> int:
    """How many of the first rows have words where the body has numbers."""

    def kinds(row: str) -> tuple[np.ndarray, np.ndarray]:
        return classify(pa.array((cells_of(row) + [""] * width)[: min(width, 300)], pa.string()))

    numeric = np.mean([kinds(row)[0] for row in sample], axis=0) >= 0.5
    for count, row in enumerate(rows[:MOST_HEADER_ROWS]):
        if kinds(row)[1][numeric].sum() <= numeric.sum() / 2:
            return count
    return 0


def _merit(row: str) -> tuple[int, bool, bool]:
    """Among rows of words the header is the most varied."""
    corner, *rest = cells_of(row)
    return len(set(rest) - {""}), names.is_named(corner, CORNER), corner[:1] != "#"


def _is_data(headings: list[str], below: list[str], numeric: bool) -> bool:
    """Is the would-be header just the first row of data?"""
    if not numeric:
        others = [cells for cells in map(cells_of, below) if cells != headings]
        return any(headings[1:2]) and any(cells[1:2] == headings[1:2] for cells in others)
    if names.is_named(headings[0], CORNER):
        return False
    numbers, words = classify(pa.array(headings[:300], pa.string()))
    if not numbers.any() or (below and extent(below[0]) > len(headings)):
        return False
    if share_of_dates(headings[:1]):
        return True
    whole = {cell for cell in headings[1:] if cell.isdigit()}
    like_names = len(whole) == len(headings) - 1 > 1 and not names.share_like(headings[:1], names.GENE_ID)
    return not words[1:].any() and not like_names
