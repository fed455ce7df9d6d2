"""Finding the table among the lines of a grid, without titles, comments and footers."""

import re
from dataclasses import replace
from statistics import median_high

from ...dataset import DataError
from ..base import names
from ..base.reading import Journal, NoValues
from .grid import BLANK, JOINT, Grid, cells_of, extent, fit_rows, shown, spread
from .header import CORNER, find_header, header_at
from .numbers import GAPS, classify
from .table import Table

MAX_PREAMBLE = 2000  # lines
OFFERED_HEADER_ROWS = 12
NO_HEADER = "no_header"
SECTION = r"\[\w+\]"


def find_table(grid: Grid, journal: Journal, numeric: bool = True) -> Table:
    """`numeric` is False for a table that may hold nothing but words."""
    rows = grid.filled_rows()
    if len(rows) < 2:
        raise NoValues("There are no rows under a header. Export the table again with its data.")
    if len(rows) < len(grid.rows):
        journal.note("Empty rows were skipped.")
    header = find_header(rows, numeric)
    guess = header.end if header.start < header.end else 0
    last = min(len(rows) - 1, max(OFFERED_HEADER_ROWS, guess, journal.hints.header_row or 0))
    offered = enumerate(rows[: max(last, guess)], 1)
    places = {0: "No header"} | {number: f"Row {number}: {shown(row)[:30]}" for number, row in offered}
    if (chosen := journal.choose("header_row", "The header is", places, guess)) != guess:
        header = header_at(rows, chosen)
    journal.note("Lines above the header were skipped.", map(shown, rows[: header.start]))
    has_header = header.start < header.end
    if not has_header and journal.hints.header_row is None:
        journal.warn("There is no header row, so the columns were numbered.", code=NO_HEADER)
    body = without_remarks(rows[header.body :], rows[header.start : header.end], journal)
    headings = _with_corner(header.headings, body, journal)
    if grid.separator == " " and (short := [row for row in body if row.count(JOINT) < len(headings) - 1]):
        raise DataError(
            f"The row {shown(short[0])!r} has too few cells, and spaces do not show which is missing. "
            "Write NA for a gap, or separate the cells by commas or tabs."
        )
    traits = tuple(map(cells_of, fit_rows(rows[header.end : header.body], len(headings), journal)))
    return Table(headings, grid.body(body, len(headings), journal), traits, has_header)


def between_marks(grid: Grid, journal: Journal) -> Grid:
    """The table that a tool marks off within a longer text, or else all of `grid`."""
    is_begin, is_end = names.pattern("table-begin").match, names.pattern("table-end").match
    starts = [position for position, row in enumerate(grid.rows[:MAX_PREAMBLE]) if is_begin(row)]
    if not starts:
        return grid
    stop = next((position for position, row in enumerate(grid.rows) if is_end(row)), None)
    if stop is None or any(map(is_begin, grid.rows[stop:])):
        raise DataError("It does not hold one whole table. Load a file for each sample, or one matrix.")
    journal.note("The text around the table was skipped.")
    return replace(grid, rows=grid.rows[starts[0] + 1 : stop])


def without_preamble(grid: Grid, journal: Journal) -> Grid:
    """A sheet without the comment lines above its header, or the sections around Illumina's [Data]."""
    rows = grid.filled_rows()
    sections = [position for position, row in enumerate(rows) if re.fullmatch(SECTION, row.rstrip(BLANK))]
    if data := [position for position in sections if names.plain(rows[position]).endswith("data")]:
        start = data[0] + 1
        end = next((position for position in sections if position >= start), len(rows))
    else:
        start, end = next((position for position, row in enumerate(rows) if row[0] != "#"), 0), len(rows)
        # A header may start with # itself, as QIIME's #SampleID does.
        if start and _heads(rows[start - 1], rows[start]):
            start -= 1
    journal.note("Lines above the header were skipped.", map(shown, rows[:start]))
    return replace(grid, rows=rows[start:end])


def _heads(comment: str, below: str) -> bool:
    """Whether the last comment line is the header: it is as wide as the table, which has no other."""
    is_headed = any(names.is_named(cell, "id stock-id") for cell in cells_of(below) if cell)
    return extent(comment) >= max(2, extent(below)) and not is_headed


def without_remarks(rows: list[str], header: list[str], journal: Journal) -> list[str]:
    def is_remark(row: str) -> bool:
        if row[0] == "#":
            return row[1:2] in " #" or extent(row) == 1
        return (row[0] in JOINT + "-" and GAPS.issuperset(cells_of(row))) or row in header

    if rows and extent(rows[0]) == 1 and names.is_named(rows[0], "date"):  # pandas names its index so
        rows = rows[1:]
    end = len(rows)
    while end and extent(rows[end - 1]) == 1 and " " in rows[end - 1].strip(BLANK):
        end -= 1
    remarks = [row for row in rows[:end] if is_remark(row)] + rows[end:]
    journal.note("Comments, footers and repeated headers were skipped.", map(shown, remarks))
    if len(remarks) == len(rows):
        raise NoValues("No table was found. Load one with a header row and columns of values.")
    return [row for row in rows[:end] if not is_remark(row)] if remarks else rows


def _with_corner(header: list[str], body: list[str], journal: Journal) -> list[str]:
    """R writes no heading above its row names, which leaves the header one cell short."""
    named = extent(JOINT.join(header))
    if median_high(map(extent, spread(body, 20))) != named + 1:
        return header
    if len(header) > named:  # a spreadsheet has padded the header, or the last column has no name
        last = [cell for row in body[:3] for cell in cells_of(row)[named : named + 1]]
        is_aside = last == ["1", "2", "3"] or classify(last)[1].any()
        if is_aside or names.is_named(header[0], CORNER):
            return header
    journal.note("The header is one cell short, as R writes it, so the first column holds the row names.")
    return ["", *header]
