"""The lines of a text as rows of cells, among which a table is still to be found."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...dataset import DataError
from ..base import limits
from ..base.reading import Journal
from .cells import Cells, cell_text, stored_numbers

JOINT = "\x1f"
BLANK = JOINT + " \t"
SEPARATORS = "\t;|,"
RULE = re.compile(r"```\w*\s*|(\| *:?-+:? *)+\|")  # Markdown around a pasted table
SPACED_DECIMALS = re.compile(r"\d,\d+ +-?\d+,\d+ +-?\d+,\d")
MAX_LINES_IN_A_CELL = 100


@dataclass(frozen=True)
class Grid:
    """A row is one string, with its cells joined by `JOINT`.

    stored: where the rows only spell out typed cells, as of a workbook, those cells by their row.
    """

    rows: list[str]
    separator: str = ""
    stored: Mapping[str, Sequence[Any]] = field(default_factory=dict)

    @classmethod
    def spelling(cls, stored: Sequence[Sequence[Any]]) -> Self:
        rows = [JOINT.join(map(cell_text, cells)) for cells in stored]
        return cls(rows, stored=dict(zip(rows, stored, strict=True)))

    def filled_rows(self) -> list[str]:
        return [row for row in self.rows if row[:1] not in BLANK or row.lstrip(BLANK)]

    def body(self, rows: list[str], width: int, journal: Journal) -> Cells:
        """Some of the rows, as the cells of a table of `width` columns."""
        rows = fit_rows(rows, width, journal)
        split = pc.split_pattern(pa.array(["", *rows], pa.string()), JOINT)  # the code 0 stands for ""
        codes = split.offsets.to_numpy()[1:-1, None] + np.arange(width, dtype=np.int32)
        is_padded = any(" " in row or "\t" in row for row in rows)
        texts = pc.utf8_trim_whitespace(split.values) if is_padded else split.values
        numbers = np.broadcast_to(np.nan, codes.shape)
        if self.stored and all(row in self.stored for row in rows):
            stored = np.array([self.stored[row][:width] for row in rows], object)
            numbers = stored_numbers(stored.ravel()).reshape(codes.shape)
        is_text = np.isnan(numbers).all(axis=0)
        return Cells(np.zeros(width, bool), is_text, numbers, codes, texts, self.separator)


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
                f"The row {shown(row)!r} has {extent(row)} cells but the header has {width}. "
                "Put cells that contain the separator in quotes, or complete the header."
            )
        fitted.append(row + JOINT * lacking)
    journal.warn("Rows that end early were filled up with gaps. Is the file cut short?", short)
    return fitted


def shown(row: str) -> str:
    """The start of a row, for a message."""
    return " ".join(row[:80].split())


def cells_of(row: str, max_splits: int = -1) -> list[str]:
    return [cell.strip() for cell in row.split(JOINT, max_splits)]


def extent(row: str) -> int:
    """How many cells there are up to the last filled one."""
    return row.rstrip(BLANK).count(JOINT) + 1


def spread(rows: list[str], count: int) -> list[str]:
    """About `count` rows, taken evenly."""
    return rows[:: max(1, len(rows) // count)]


def split_lines(lines: list[str], separator: str | None = None) -> Grid:
    if declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], flags=re.I):
        lines, separator = lines[1:], declared[1]
    lines = ["" if line[:1] in "`|" and RULE.fullmatch(line) else line for line in lines]
    separator = separator or _guess_separator(lines)
    # Spaces either line up columns or, where every line has as many, separate them one by one.
    aligned = separator == " " and len({line.count(" ") for line in _sample(lines)}) > 1
    rows, remaining = [], iter(lines)
    for line in remaining:
        if '"' in line and not line.startswith("#"):
            rows.append(_unquote(line.strip() if aligned else line, remaining, separator, aligned))
        else:
            rows.append(JOINT.join(line.split()) if aligned else line.replace(separator, JOINT))
    return Grid(rows, separator)


def _sample(lines: list[str]) -> list[str]:
    """The beginnings of some lines that are no comments, without what they have in quotes."""
    sample = [line[:5000] for line in lines[:20] + spread(lines, 50) if line.strip()]
    return [re.sub(r'"[^"]*("|$)', "x", line) for line in sample if line[0] != "#"] or sample


def _guess_separator(lines: list[str]) -> str:
    """The mark that the most lines hold. Commas lose ties, as they occur in numbers too."""
    sample = _sample(lines)
    counts = {mark: sum(mark in line for line in sample) for mark in SEPARATORS}
    best = max(counts, key=counts.__getitem__)
    decimal_commas = best == "," and len(list(filter(SPACED_DECIMALS.search, sample)))
    return best if counts[best] > len(sample) / 3 > decimal_commas else " "


def _unquote(line: str, remaining: Iterator[str], separator: str, aligned: bool) -> str:
    """One row, which takes more lines from `remaining` if a quoted cell runs on."""
    if line[0] == '"' and line.count('"') == 2 and not aligned:  # only the id is quoted, as R writes it
        name, _, rest = line[1:].partition('"')
        return name + rest.replace(separator, JOINT)
    lines = chain([line], islice(remaining, MAX_LINES_IN_A_CELL))
    padded = aligned or separator != " "
    cells = next(csv.reader((text + "\n" for text in lines), delimiter=separator, skipinitialspace=padded))
    row = JOINT.join(cells)
    if "\n" in row:
        swallowed = max(cell.count(separator) for cell in cells if "\n" in cell)
        if row.endswith("\n") or (separator != " " and swallowed >= max(3, len(cells))):
            raise DataError(f"A quote is never closed in the line {line[:40]!r}. Close or remove it.")
    return row.replace("\n", " ")
