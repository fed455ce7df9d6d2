"""Finding the header among title lines, export details, group rows and rows of traits."""

from dataclasses import dataclass
from itertools import accumulate, combinations
from statistics import median_high

import numpy as np

from ..base import limits, names
from .dates import share_of_dates
from .grid import JOINT, cells_of, extent, spread
from .numbers import classify

MAX_HEADER_ROWS = 50
SAMPLED_ROWS = 20
JUDGED_COLUMNS = 300
ROWS_TO_FIND_A_REPEAT = 200
ROWS_OF_GROUPS = 2  # that may stand above the first full row, over some of the columns
MAJORITY = 0.5
CORNER = "id date"  # what the first heading may mean


@dataclass(frozen=True)
class Header:
    """The header takes the rows from `start` to `end`. Rows of words follow, and from `body` the data."""

    headings: list[str]
    start: int
    end: int
    body: int


def header_at(rows: list[str], number: int) -> Header:
    """The header that the user named, by its `number` from 1; 0 for none."""
    if not number:
        return _no_header(max(map(extent, rows[:MAX_HEADER_ROWS])), 0)
    return Header(cells_of(rows[number - 1]), number - 1, number, number)


def find_header(rows: list[str], numeric: bool) -> Header:
    """`numeric`: the rows hold numbers, which sets them apart from the words of a header."""
    past_any_header = min(len(rows) // 2, MAX_HEADER_ROWS)
    sample = spread(rows[past_any_header:], SAMPLED_ROWS)
    width = median_high(map(extent, sample))
    limits.check_shape(len(rows), max(width, *map(extent, rows[:MAX_HEADER_ROWS])))
    first = next(position for position, row in enumerate(rows) if _could_head(row, width))
    if not numeric:
        return _above_words(rows, first, width)
    return _above_dates(rows, width) or _above_numbers(rows, first, sample, width)


def _could_head(row: str, width: int) -> bool:
    """As wide as the table, or one cell short, as R writes a header."""
    is_one_short = extent(row) == width - 1 and sum(map(bool, cells_of(row))) > 1
    return extent(row) >= width or (is_one_short and not row.startswith("#"))


def _above_numbers(rows: list[str], first: int, sample: list[str], width: int) -> Header:
    """Of the rows of words that stand above the numbers, the header is the most varied."""
    body = first + 1 + _rows_of_words(rows[first + 1 :], sample, width)
    for upper, lower in combinations(range(max(0, first - ROWS_OF_GROUPS), body), 2):
        if headings := _samples_and_measures(cells_of(rows[upper]), cells_of(rows[lower])):
            return Header(headings, upper, lower + 1, body)
    best = max(range(first, body), key=lambda position: _score(rows[position]))
    headings = cells_of(rows[best])
    if _are_values(headings, next(iter(rows[body:]), "")):
        return _no_header(len(headings), best)
    return Header(headings, best, best + 1, body)


def _above_words(rows: list[str], first: int, width: int) -> Header:
    """In a table of words the header is the first full row, unless that only names groups of columns."""
    start = first + 1 if _names_groups(rows[first:], width) else first
    headings = cells_of(rows[start])
    below = rows[start + 1 :][:ROWS_TO_FIND_A_REPEAT]
    if _recur_below(headings, below) or _is_like_the_next(headings, below):
        return _no_header(len(headings), start)
    return Header(headings, start, start + 1, start + 1)


def _no_header(width: int, body: int) -> Header:
    return Header([f"column {number}" for number in range(1, width + 1)], body, body, body)


def _samples_and_measures(upper: list[str], lower: list[str]) -> list[str]:
    """One heading from two, where a row of samples and a row of measures stand one above the other."""
    padded = (upper + [""] * len(lower))[: len(lower)]
    above = list(accumulate(padded, lambda left, cell: cell or left, initial=""))[1:]
    above[0] = ""  # a merged cell continues to the right, but the one over the ids does not
    for measures, samples in ((lower, above), (above, lower)):
        known = [cell for cell in measures[1:JUDGED_COLUMNS] if names.gene_measure(cell).is_known]
        named = [cell for cell in samples[1:] if cell and cell != upper[0]]
        is_one_of_several = len(set(known)) > 1 or len(known) < MAJORITY * len(measures[1:JUDGED_COLUMNS])
        if len(set(known)) < len(known) and is_one_of_several and 1 < len(set(named)) < len(named):
            tops = ["" if cell == upper[0] else cell for cell in above]
            return [f"{top} {below}" if top else below for top, below in zip(tops, lower, strict=True)]
    return []


def _above_dates(rows: list[str], width: int) -> Header | None:
    """A heading such as Date with a date under it marks the header, whatever stands above."""
    for start in range(min(MAX_HEADER_ROWS, len(rows) - 1)):
        row, below = rows[start : start + 2]
        is_dated = names.is_named(cells_of(row, 1)[0], "date") and share_of_dates(cells_of(below, 1)[:1])
        if is_dated and extent(row) == extent(below) >= width:
            return Header(cells_of(row), start, start + 1, start + 1)
    return None


def _rows_of_words(rows: list[str], sample: list[str], width: int) -> int:
    """How many of the first rows have words where the body has numbers."""
    judged = min(width, JUDGED_COLUMNS)
    holds_numbers = _numbers_and_words(sample, judged)[0].mean(axis=0) >= MAJORITY
    for count, row in enumerate(rows[:MAX_HEADER_ROWS]):
        _, is_word = _numbers_and_words([row], judged)
        if np.count_nonzero(is_word & holds_numbers) <= MAJORITY * np.count_nonzero(holds_numbers):
            return count
    return 0


def _numbers_and_words(rows: list[str], width: int) -> tuple[np.ndarray, np.ndarray]:
    """Two rows × `width` masks."""
    return classify([cells_of(row + JOINT * width, width)[:width] for row in rows])


def _score(row: str) -> tuple[int, bool, bool]:
    """How much a row looks like the header: by its variety, then its corner, then by being no comment."""
    corner, *rest = cells_of(row)
    return len(set(rest) - {""}), names.is_named(corner, CORNER), not corner.startswith("#")


def _names_groups(rows: list[str], width: int) -> bool:
    """Whether the first row has blanks, and at most half the distinct cells of a header and data below."""
    if len(rows) < 3:
        return False
    top, below = rows[:2]
    has_blanks = extent(top) < width or "" in cells_of(top)[1 : extent(top)]
    return has_blanks and 2 * _score(top)[0] <= _score(below)[0]


def _recur_below(headings: list[str], below: list[str]) -> bool:
    """Whether the second cell comes again further down, as a sector or a group does but no heading."""
    second = headings[1:2]
    return any(second) and any(cells != headings and cells[1:2] == second for cells in map(cells_of, below))


def _is_like_the_next(headings: list[str], below: list[str]) -> bool:
    """Whether the would-be header has its numbers just where the next row has, as pasted weights do."""
    if not below or names.is_named(headings[0], CORNER):
        return False
    own, others = _numbers_and_words([JOINT.join(headings), below[0]], len(headings))[0]
    return bool(own.any() and (own == others).all() and (len(own) < 4 or not own[1:].all()))


def _is_dated_like(headings: list[str], below: list[str]) -> bool:
    """Whether one or two cells are dates, with dates below. A row of many dates is a header."""
    dated = [column for column, cell in enumerate(headings[:MAX_HEADER_ROWS]) if share_of_dates([cell])]
    return len(dated) <= 2 and any(share_of_dates(below[column : column + 1]) for column in dated)


def _are_values(headings: list[str], next_row: str) -> bool:
    """Whether the would-be header is just the first row of numbers."""
    corner, *rest = headings
    is_number, is_word = classify(headings[:JUDGED_COLUMNS])
    is_short = extent(next_row) > len(headings)
    if names.is_named(corner, CORNER) or not is_number.any() or is_short:
        return False
    below = cells_of(next_row)
    if share_of_dates([corner]) or _is_dated_like(headings, below):
        return True
    if any(word and own == other for word, own, other in zip(is_word, headings, below, strict=False)):
        return True  # a long table repeats its sample or its gene
    # Samples may be called 1, 2, 3, but not beside a gene.
    are_numbered = len(rest) > 1 and len(set(rest)) == len(rest) and all(map(str.isdigit, rest))
    is_gene = names.share_named([corner], "gene-id star-row")
    if is_gene:  # its symbol may stand beside it, as in the rows below
        return not (is_word & _numbers_and_words([next_row], len(is_word))[0][0])[1:].any()
    return not is_word[1:].any() and not are_numbered
