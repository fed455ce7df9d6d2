"""Headers that name the stock and the measure in different rows, and tables with dates for each stock.

yfinance, Bloomberg, Refinitiv and FactSet write a row of tickers and a row of fields, in either order and
with equal neighbours merged or not. Datastream writes a row of names and a row of codes such as VOD(RI).
"""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise, product

import numpy as np

from ...base import names, vendors
from ...base.reading import Journal
from ...classifier.blocks import Split
from ...parsing.dates import share_of_dates
from ...parsing.grid import JOINT, Grid, cells_of, extent, shown
from ...parsing.layout import without_remarks
from ...parsing.numbers import GAPS, classify
from ...parsing.table import Table

MAX_HEADER_ROWS = 30
ROWS_EXAMINED = 20
MIN_SERIALS = 4
FIRST_VALUES = 6  # a row that is past the header, and that every history reaches

Row = dict[int, str]  # a header row's cell for each column of values


def find_stock_table(grid: Grid, journal: Journal) -> Table | None:
    """None where one row of headings over one column of dates says all."""
    if journal.hints.header_row is not None:
        return None
    rows = _with_dates_first(grid.filled_rows())
    places = product(range(min(MAX_HEADER_ROWS, len(rows) - 1)), range(3))
    left = [cells_of(row + JOINT * 3, 3) for row in rows[: MAX_HEADER_ROWS + ROWS_EXAMINED]]
    starts = ((row, date) for row, date in places if _begins_dates(left[row : row + ROWS_EXAMINED], date))
    start, first = next(starts, (0, 0))
    if not start or grid.separator == " ":
        return None
    examined = rows[: start + ROWS_EXAMINED]
    width = max(map(extent, examined))
    cells = np.array([(cells_of(row) + [""] * width)[:width] for row in examined], object)
    head, top = cells[:start], cells[start:]
    dates = _date_columns(top, first)
    if not dates or not (labels := _labels(head, top, dates)):
        return None

    header = [" ".join(filter(None, labels.get(column, ()))) for column in range(width)]
    for number, date in enumerate(dates):
        header[date] = f"Date {number + 1}" if number else "Date"
    journal.note("These lines were read as the header.", map(shown, rows[:start]))
    data = without_remarks(rows[start:], rows[:start], journal)
    # Histories of different lengths leave rows short.
    body = grid.body(data, width, journal if len(dates) == 1 else Journal())
    splits = {column: label for column, label in labels.items() if all(label)}
    return Table(header, body, dates=dates, splits=splits)


def _with_dates_first(rows: list[str]) -> list[str]:
    """Where a name spans each stock's values and then its dates, the rows with the dates put first."""
    if len(rows) <= FIRST_VALUES or "" not in cells_of(rows[0]):
        return rows
    cells = cells_of(rows[FIRST_VALUES])
    used = [column for column, cell in enumerate(cells) if cell not in GAPS]
    if not used or not share_of_dates([cells[used[-1]]]) or share_of_dates([cells[used[0]]]):
        return rows
    dates = [column for column in used if share_of_dates([cells[column]])]
    order = [c for before, date in pairwise([-1, *dates]) for c in (date, *range(before + 1, date))]
    turned = (JOINT.join(np.array(row.split(JOINT) + [""] * len(cells), object)[order]) for row in rows)
    return list(turned) if len(dates) > 1 else rows


def _begins_dates(cells: list[list[str]], column: int) -> bool:
    """Dates run down from here, with nothing but gaps or row numbers to their left."""
    if not all(cell in GAPS or cell in ("0", "1") for cell in cells[0][:column]):
        return False
    return all(row[column] for row in cells[:2]) and _are_dates([row[column] for row in cells], first=2)


def _are_dates(cells: Sequence[str], first: int | None = None) -> bool:
    """Judge by the `first` few. Whole numbers may be Excel's serial dates if they run one way."""
    filled = [cell for cell in cells if cell not in GAPS]
    if not filled or not all(map(str.isdecimal, filled[:MIN_SERIALS])):
        return share_of_dates(filled[:first]) > 0.8
    steps = np.diff([float(cell) for cell in filled if cell.isdecimal()])
    is_steady = len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())
    return is_steady and share_of_dates(filled[:first], announced=len(filled) >= MIN_SERIALS) > 0.8


def _date_columns(top: np.ndarray, first: int) -> list[int]:
    """Empty unless the table is made of blocks, each of a column of dates and then columns of numbers."""
    is_number, is_word = (kind.sum(axis=0) for kind in classify(top))
    digits = len(top[0, first]) if top[0, first].isdecimal() else 0
    possible = (c for c in range(first, top.shape[1]) if is_word[c] or len(top[0, c]) == digits > 0)
    dates = [column for column in possible if _are_dates(list(top[:, column]))]
    words = np.setdiff1d(np.flatnonzero(is_word > np.maximum(is_number, 1)), dates)
    # Words between the blocks may name the stocks. After three blocks or more they are only remarks.
    has_words = len(words) > 0 and (len(dates) < 3 or words[0] < dates[-1])
    has_values = all(after - date > 1 for date, after in pairwise([*dates, top.shape[1]]))
    return dates if has_values and not (has_words and len(dates) > 1) else []


def _labels(head: np.ndarray, top: np.ndarray, dates: list[int]) -> dict[int, Split]:
    """Each column's measure and stock; one of them may be "". Empty where the header is an ordinary one."""
    is_used = (head[-2:] != "").any(axis=0) | (top != "").any(axis=0)
    columns = [c for c in range(dates[0], head.shape[1]) if is_used[c] and c not in dates]
    if not columns:
        return {}
    if coded := _datastream(head, columns):
        return coded
    rows = [_filled_in(cells, columns, dates) for cells in head]
    known = [np.mean([names.stock_measure(cell).is_known for cell in row.values()]) for row in rows]
    fields = max(range(len(rows)), key=lambda row: (known[row], row))
    priced = [column for column, cell in rows[fields].items() if names.stock_measure(cell).is_wanted]
    has_fields = known[fields] > 1 / 4 and bool(priced)
    if not has_fields and len(dates) == 1:
        return _crossed(rows)
    candidates = [n for n, share in enumerate(known) if share <= 1 / 2 and not (has_fields and n == fields)]

    def score(row: int) -> tuple[int, bool, int]:
        words = {cell for cell in rows[row].values() if cell and not share_of_dates([cell])}
        return len(words), names.is_named(head[row, dates[0]], "stock-id"), row

    best = max(candidates, key=score, default=None)
    if best is not None and score(best)[0]:
        stocks = rows[best]
    else:  # a name may stand over the dates, in the row of fields
        stocks = _filled_in(np.where(np.isin(range(head.shape[1]), dates), head[fields], ""), columns, dates)
    labels = {column: (rows[fields][column] if has_fields else "", stocks[column]) for column in columns}
    if len(dates) > 1:
        # A candle's times of opening and closing are no two stocks: only one has a price or a name after it.
        telling = priced if has_fields else filter(stocks.get, columns)
        return labels if len({max(date for date in dates if date < c) for c in telling}) > 1 else {}
    # One history under a title, or over a row of units, must not pass for this.
    is_ordinary = names.is_named(head[fields, dates[0]], "date stock-date")
    is_named = best is not None and (score(best)[1] or not is_ordinary)
    repeat = len(set(rows[fields].values())) < len(columns)
    is_distinct = len(set(labels.values())) > len(columns) / 2
    return labels if all(stocks.values()) and is_distinct and (repeat or is_named) else {}


def _crossed(rows: list[Row]) -> dict[int, Split]:
    """One heading from two rows of unknown words that cross. The values will show which are the measures."""
    for upper, lower in combinations(rows, 2):
        pairs = {column: f"{upper[column]} {lower[column]}" for column in upper}
        distinct = [len(set(row.values())) for row in (upper, lower, pairs)]
        if distinct[0] * distinct[1] == distinct[2] == len(pairs) and min(distinct) > 1:
            return {column: ("", heading) for column, heading in pairs.items()}
    return {}


def _filled_in(cells: np.ndarray, columns: list[int], dates: list[int]) -> Row:
    """A blank continues the cell to its left. With dates for each stock, its name may stand over them."""
    row, last, starts = {}, "", set(dates)
    for column in sorted([*dates, *columns]):
        if column in starts:
            is_name = len(dates) > 1 and not names.is_named(cells[column], "date stock-date")
            last = cells[column] if is_name else ""
        else:
            last = row[column] = cells[column] or last
    return row


def _datastream(head: np.ndarray, columns: list[int]) -> dict[int, Split]:
    for cells in map(list, head):
        codes = {c: code for c in columns if (code := re.fullmatch(vendors.DATASTREAM_CODE, cells[c]))}
        if sum(code[2] in vendors.DATASTREAM_TYPES for code in codes.values()) > len(columns) / 2:
            break
    else:
        return {}
    titles = next((row for row in head if names.plain(row[0]) == "name"), cells)
    stocks: dict[str, str] = {}
    labels = {column: ("", titles[column]) for column in columns}
    # Every name but the price's ends in its measure, so a stock is called by its shortest.
    for column, code in sorted(codes.items(), key=lambda item: len(titles[item[0]])):
        name, _, ending = titles[column].rpartition(" - ")
        title = name if name and names.stock_measure(ending).is_known else titles[column]
        stock = stocks.setdefault(code[1], code[1] if title in ("", cells[column]) else title)
        labels[column] = vendors.DATASTREAM_TYPES.get(code[2], code[2]), stock
    return labels
