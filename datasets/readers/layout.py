"""Finding the table in a grid: its header, its rows, and which of its columns hold numbers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import median_high

import numpy as np
import pyarrow as pa

from ..dataset import DataError
from . import limits, names
from .dates import share_of_dates
from .grid import BLANK, JOINT, Grid, cells_of, extent, spread
from .numbers import GAPS, classify
from .reading import Journal, NoValues, Role

SAMPLED_CELLS = 40_000
MOST_HEADER_ROWS = 50


@dataclass(frozen=True)
class Table:
    """Every row of `body` has a cell for each name in `header`; so has each of the `trait_rows`."""

    header: list[str]
    body: Grid
    trait_rows: tuple[str, ...] = ()

    @cached_property
    def sample(self) -> np.ndarray:
        rows = spread(self.body.rows, min(500, max(10, SAMPLED_CELLS // len(self.header))))
        return Grid(rows).text(range(len(self.header)))

    @cached_property
    def is_numeric(self) -> np.ndarray:
        """Per column: does it hold no more words than numbers? One with gaps alone does."""
        numbers, words = classify(pa.array(self.sample.ravel(), pa.string()))
        return numbers.reshape(self.sample.shape).sum(0) >= words.reshape(self.sample.shape).sum(0)

    def filled(self, column: int) -> list[str]:
        """A sample of the cells of a column that are not gaps."""
        return [cell for cell in self.sample[:, column] if cell not in GAPS]

    def text(self, column: int) -> np.ndarray:
        return self.body.text([column])[:, 0]

    def label(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def given(self, role: Role, journal: Journal) -> int | None:
        """The column to which the user gave `role`."""
        roles = journal.hints.roles or {}
        return next((c for c in range(len(self.header)) if roles and roles.get(self.label(c)) == role), None)

    def settle_roles(self, guesses: list[Role], journal: Journal) -> dict[Role, list[int]]:
        """The columns of each role, once the user's roles have replaced the guesses."""
        given = journal.hints.roles or {}
        columns: dict[Role, list[int]] = {"values": [], "annotation": [], "ignored": []}
        for column, guess in enumerate(guesses):
            role = journal.roles[self.label(column)] = given.get(self.label(column), guess)
            columns.setdefault(role, []).append(column)
        if not columns["values"]:
            raise NoValues("No column holds numbers. Load a table with a header row and columns of values.")
        used = [self.label(c) for c in columns["ignored"] if self.header[c] or self.filled(c)]
        journal.note("Columns that were left out.", used)
        return columns


def find_table(grid: Grid, journal: Journal, numeric: bool = True) -> Table:
    """`numeric`: the rows hold numbers, which sets them apart from the words of a header."""
    rows = [row for row in grid.rows if row.strip(BLANK)]
    if len(rows) < 2:
        raise NoValues("There are no rows under a header. Export the table again with its data.")
    if len(rows) < len(grid.rows):
        journal.note("Empty rows were skipped.")
    sample = spread(rows[min(len(rows) // 2, MOST_HEADER_ROWS) :], 20)
    width = median_high(map(extent, sample))
    limits.check_shape(len(rows), max(width, extent(rows[0])))
    first = next(position for position, row in enumerate(rows) if _could_head(row, width))
    traits: list[str] = []
    if numeric and (stacked := _stacked_header(rows)):
        first, start, header = stacked
    else:
        start = first + 1 + (_rows_of_words(rows[first + 1 :], sample, width) if numeric else 0)
        best = max(range(first, start), key=lambda position: _merit(rows[position]))
        first, header, traits = best, cells_of(rows[best]), rows[best + 1 : start]
        if _is_data(header, rows[start : start + 200], numeric):
            journal.note("There is no header row, so the columns were numbered.", warning=True)
            start, header = first, [f"column {number + 1}" for number in range(len(header))]
    journal.note("Lines above the header were skipped.", map(_shown, rows[:first]))
    body = _without_remarks(rows[start:], rows[first] if start > first else "", journal)
    header = _with_corner(header, body, journal)
    body = fit_rows(body, len(header), journal)
    return Table(header, replace(grid, rows=body), tuple(fit_rows(traits, len(header), journal)))


def fit_rows(rows: list[str], width: int, journal: Journal) -> list[str]:
    """Give each row `width` cells: fill up short ones and refuse long ones."""
    limits.check_shape(len(rows), width)
    fitted, short = [], []
    for row in rows:
        lacking = width - 1 - row.count(JOINT)
        if lacking > 0:
            short.append(row.partition(JOINT)[0])
        elif lacking < 0 and extent(row) > width:
            raise DataError(
                f"The row {_shown(row)!r} has {extent(row)} cells but the header has {width}. "
                "Put cells that contain the separator in quotes, or complete the header."
            )
        fitted.append(row + JOINT * lacking)
    journal.note("Rows that end early were filled up with gaps. Is the file cut short?", short, warning=True)
    return fitted


def _shown(row: str) -> str:
    return " ".join(row[:80].split())


def _could_head(row: str, width: int) -> bool:
    filled = sum(map(bool, cells_of(row)))
    short_by_one = extent(row) == width - 1 and filled > 1 and not row.startswith("#")
    return extent(row) >= width or short_by_one


def _rows_of_words(rows: list[str], sample: list[str], width: int) -> int:
    """How many of the first rows have words where the body has numbers."""

    def kinds(row: str) -> tuple[np.ndarray, np.ndarray]:
        cells = (cells_of(row) + [""] * width)[:width][:300]
        return classify(pa.array(cells, pa.string()))

    numeric = np.mean([kinds(row)[0] for row in sample], axis=0) >= 0.5
    for count, row in enumerate(rows[:MOST_HEADER_ROWS]):
        if kinds(row)[1][numeric].sum() <= numeric.sum() / 2:
            return count
    return 0


def _merit(row: str) -> tuple[int, bool, bool]:
    """Among rows of words the header is the most varied."""
    corner, *rest = cells_of(row)
    return len(set(rest) - {""}), names.is_named(corner, f"{names.ID}|{names.DATE}"), corner[:1] != "#"


def _stacked_header(rows: list[str]) -> tuple[int, int, list[str]] | None:
    """yfinance's header, a row of fields and a row of tickers in either order: its start, end and names."""
    for first in range(min(10, len(rows) - 2)):
        upper, lower = cells_of(rows[first]), cells_of(rows[first + 1])
        if not all(
            names.is_named(row[0], f"|price|attributes?|field|{names.TICKER}|date") for row in (upper, lower)
        ):
            continue
        pair = [[cell for cell in row[1:] if cell] for row in (upper, lower)]
        if not all(pair) or not any(all(map(names.price_field, row)) for row in pair):
            continue
        header, above = ["Date"], ""
        for position, below in enumerate(lower[1:], 1):
            above = (upper[position] if position < len(upper) else "") or above  # Excel merges equal cells
            header.append(f"{above} {below}" if below else "")
        names_index = extent(rows[first + 2]) == 1 and not share_of_dates(cells_of(rows[first + 2])[:1])
        return first, first + 2 + names_index, header
    return None


def _is_data(header: list[str], below: list[str], numeric: bool) -> bool:
    """Is the would-be header just the first row of data?"""
    if not numeric:
        return len(header) > 1 and any(header[1] and cells_of(row)[1:2] == header[1:2] for row in below)
    if names.is_named(header[0], f"{names.ID}|{names.DATE}"):
        return False
    numbers, words = classify(pa.array(header[:300], pa.string()))
    if not numbers.any() or (below and extent(below[0]) > len(header)):
        return False
    if share_of_dates(header[:1]):
        return True
    whole = [cell for cell in header[1:] if cell.isdigit()]
    like_names = len(set(whole)) == len(header) - 1 > 1 and not names.share_like(header[:1], names.GENE_ID)
    return not words[1:].any() and not like_names


def _without_remarks(rows: list[str], header: str, journal: Journal) -> list[str]:
    def is_remark(row: str) -> bool:
        return row == header or (row[0] == "#" and (row[1:2] in " #" or extent(row) == 1))

    end = len(rows)
    while end and extent(rows[end - 1]) == 1 and " " in rows[end - 1].strip(BLANK):
        end -= 1
    remarks = [row for row in rows[:end] if is_remark(row)] + rows[end:]
    journal.note("Comments, footers and repeated headers were skipped.", map(_shown, remarks))
    if len(remarks) == len(rows):
        raise NoValues("No table was found. Load one with a header row and columns of values.")
    return [row for row in rows[:end] if not is_remark(row)] if remarks else rows


def _with_corner(header: list[str], body: list[str], journal: Journal) -> list[str]:
    """R writes no heading above its row names, which leaves the header one cell short."""
    named = extent(JOINT.join(header))
    if median_high(map(extent, spread(body, 20))) != named + 1:
        return header
    if len(header) > named and names.is_named(header[0], f"{names.ID}|{names.DATE}"):
        return header
    journal.note("The header is one cell short, as R writes it, so the first column holds the row names.")
    return ["", *header]
