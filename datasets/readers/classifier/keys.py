"""The columns that say what a row is: its id, its date, its stock."""

import numpy as np
import pandas as pd

from ..base import names
from ..base.reading import Journal
from ..parsing.dates import share_of_dates
from ..parsing.table import Table

END_COLUMNS = 5  # ids stand among so many columns at either end
SEARCHED_COLUMNS = 100
VARIED = 0.5  # the share of distinct cells that tells ids from labels
DISTINCT = 0.9
STOCK_IDS = ("permanent-id", "ticker", "other-stock-id", "plain-id")  # the most wanted first
TIME_OF_DAY = r"\d\d?:\d\d"
DAY = len("20241231")  # a shorter date names only its month
DATE_PARTS = (["month-column", "day-column"], ["month-column"], ["quarter-column"])  # beside a year
EARLIEST_MONTH = 1850_01  # no smaller number is a date, unless its heading says so
YEAR = r"(19|20)\d\d"
SPLIT_DATE = rf"{YEAR}-|.*-{YEAR}$"  # its year is written in full
ROW_NUMBERS = (["0", "1", "2"], ["1", "2", "3"])
# Whole numbers may be codes or counts. These say when they are judged against the columns beside them.
NEIGHBOURS, ROWS_TO_SHOW_ORDER, ROWS_TO_SHOW_REPEATS = 3, 10, 50


def id_column(table: Table, journal: Journal) -> int | None:
    """Ids stand in one of the first columns or, failing that, in one of the last."""
    if (given := table.given("id", journal)) is not None:
        return given
    if table.measure:
        return 0
    free = _free(table, journal)
    ends = [c for c in dict.fromkeys(free[:END_COLUMNS] + free[::-1][:END_COLUMNS]) if table.filled(c)]
    if len(ends) > 1 and not table.is_numeric[ends[1]] and _gives_way(table, ends[0]):
        ends.append(ends.pop(0))
    if ends and not journal.given_roles and (finer := _finer_ids(table, ends[0])) is not None:
        return finer
    named = [column for column in ends if names.is_named(table.header[column], "gene sample plain-id")]
    for column in ends[:1] + named + ends[1:]:
        cells, heading = table.filled(column), table.header[column]
        if not table.is_numeric[column]:
            is_varied = len(set(cells)) > VARIED * len(cells) and not names.is_named(heading, "locus label")
            holds_ids = is_varied or names.is_named(heading, "gene sample")
        elif column == ends[0]:
            is_unrivalled = all(table.is_numeric[named])
            holds_ids = names.is_named(heading, "id") or (is_unrivalled and _are_codes(table, column))
        else:
            holds_ids = column in named
        if holds_ids:
            return column
    words = np.flatnonzero(~table.is_numeric)
    # Beside one column of numbers, words that repeat name the genes and the samples of a long table.
    return int(words[0]) if len(words) == len(table.header) - 1 > 1 else None


def locus_columns(table: Table) -> list[int]:
    """The columns of the chromosome, the start and the end, if the table has all three."""
    return _headed(table, list(range(len(table.header))[: 2 * END_COLUMNS]), ["chromosome", "start", "end"])


def _headed(table: Table, columns: list[int], meanings: list[str]) -> list[int]:
    """For each of `meanings`, the first of `columns` that is headed so. Empty unless there is one for all."""
    found = [[c for c in columns if names.is_named(table.header[c], meaning)] for meaning in meanings]
    return [fitting[0] for fitting in found] if all(found) else []


def date_parts(table: Table, journal: Journal) -> list[int]:
    """The columns over which the only dates are split. Months or quarters alone need their headings."""
    given, columns = journal.given_roles, range(len(table.header))[:SEARCHED_COLUMNS]
    free = [column for column in columns if given.get(table.label(column), "date") == "date"]
    if not names.share_like(table.body.take(range(1)).text(free)[0], rf"{YEAR}$"):  # quick to rule out
        return []
    in_a_row = [free[start : start + 3] for start in range(min(NEIGHBOURS, len(free) - 2))]
    by_day, by_month, by_quarter = (_headed(table, free, ["year-column", *parts]) for parts in DATE_PARTS)
    for parts in (by_day, *in_a_row, by_month, by_quarter):
        texts = list(map("-".join, zip(*map(table.filled, parts), strict=False)))
        if names.share_like(texts, SPLIT_DATE) > DISTINCT and share_of_dates(texts) > DISTINCT:
            rivals = {table.given("date", journal), _likeliest_dates(table, journal)}
            return parts if rivals <= {None, *parts} else []
    return []


def date_column(table: Table, journal: Journal) -> int | None:
    """The column of dates that orders the rows. Dates beside a column of ids are only a trait."""
    if (given := table.given("date", journal)) is not None or table.given("id", journal) is not None:
        return given
    if (column := min(table.date_parts) if table.date_parts else _likeliest_dates(table, journal)) is None:
        return None
    days, height = len(table.coded(column).categories), table.body.height
    has_ids = column > 0 and not table.is_numeric[0] and len(table.coded(0).categories) == height
    if has_ids and not any(names.stock_measure(heading).is_wanted for heading in table.header):
        return None if days < height or names.is_named(table.header[0], "id") else column
    return column if days > 0.4 * height or stock_column(table, column, journal) is not None else None


def stock_column(table: Table, date: int, journal: Journal) -> int | None:
    """The column that tells apart the rows of one date, or that is headed as the stock's id."""
    if (given := table.given("ticker", journal)) is not None:
        return given
    melted = measure_column(table, date)
    measures = 1 if melted is None else len(table.coded(melted).categories)
    free = [c for c in _free(table, journal)[:SEARCHED_COLUMNS] if c not in (date, melted, *table.date_parts)]
    headed = [column for it in STOCK_IDS for column in free if names.is_named(table.header[column], it)]
    undated = [column for column in free if not names.is_named(table.header[column], "date")]
    words = [column for column in undated if not table.is_numeric[column]]
    has_quotes = any(names.stock_measure(table.header[column]).is_known for column in free)
    for column in headed + words + undated[:2] + undated[-1:]:
        is_word, cells = not table.is_numeric[column], table.filled(column)
        is_headed = names.is_named(table.header[column], "stock-id" if is_word else "permanent-id")
        if not cells or names.share_like(cells, TIME_OF_DAY) == 1:
            continue
        if is_headed and is_word:
            return column
        if not (is_word or is_headed or is_whole(table, column)):
            continue
        comes_again = len(table.coded(column).categories) <= table.body.height / 2
        tells_apart = _tell_apart(table, date, column, measures)
        if (is_headed or tells_apart) if comes_again else (tells_apart and column in headed and has_quotes):
            return column
    return melted  # one stock's measures, with no column to name it


def partner_column(table: Table, key: int | None, journal: Journal) -> int | None:
    """In a table with a row for each value, the column of samples that `key`'s genes are crossed with.

    Where `key` holds the samples, it is the column of genes.
    """
    if (given := table.given("ticker", journal)) is not None or key is None or table.measure:
        return given
    free = [column for column in _free(table, journal)[:SEARCHED_COLUMNS] if column != key]
    numbers = [table.header[column] for column in free if table.is_numeric[column]]
    has_genes = any(names.is_named(table.header[column], "gene symbol") for column in [key, *free])
    has_measure = has_genes and any(names.term_of(it, "gene-measure readout").is_wanted for it in numbers)
    has_one_value = has_measure or len(numbers) == 1
    wanted = "gene symbol" if names.is_named(table.header[key], "sample") else "sample"
    named = [column for column in free if names.is_named(table.header[column], wanted)]
    ranks = {}
    for column in named + [column for column in free if has_one_value and not table.is_numeric[column]]:
        ids, partners = table.coded(key), table.coded(column)
        pairs, sizes = _count_pairs(ids, partners), (len(ids.categories), len(partners.categories))
        are_crossed = pairs > max(sizes) and (has_one_value or pairs > VARIED * sizes[0] * sizes[1])
        if are_crossed and sizes[0] <= VARIED * len(ids):
            ranks[column] = column in named, names.plain(table.header[column]) == "condition", pairs
    return max(ranks, key=ranks.__getitem__, default=None)


def measure_column(table: Table, date: int) -> int | None:
    """In a fully melted table, the column that says which measure each row holds."""
    words = np.flatnonzero(~table.is_numeric[:SEARCHED_COLUMNS]).tolist()
    has_prices = any(names.stock_measure(heading).is_wanted for heading in table.header)
    for column in (column for column in words if column != date):
        known = [names.stock_measure(cell).is_known for cell in set(table.filled(column))]
        is_headed = names.is_named(table.header[column], "measure-column")
        if is_headed and sum(known) > len(known) / 2:
            return column
        # Its heading or its cells alone will do, if no column of stocks is enough to tell the rows apart.
        is_possible = (is_headed and any(known)) or (not has_prices and (is_headed or all(known)))
        if is_possible and len(known) > 1 and not any(_tell_apart(table, date, c) for c in {0, 1, *words}):
            return column
    return None


def _tell_apart(table: Table, date: int, column: int, rows_each: int = 1) -> bool:
    """Whether a date has several entries in `column`, and each such pair has only `rows_each` rows."""
    dates, pairs = table.coded(date), _count_pairs(table.coded(date), table.coded(column))
    return pairs * rows_each > DISTINCT * len(dates) and pairs > 1.2 * len(dates.categories)


def _count_pairs(first: pd.Categorical, second: pd.Categorical) -> int:
    return len(pd.unique(first.codes.astype(np.int64) * len(second.categories) + second.codes))


def counts_rows(table: Table, column: int) -> bool:
    """By its heading or, if there is none, by its first values going up or down by one."""
    if table.has_header:
        return names.is_named(table.header[column], "row-number")
    top = table.body.take(range(table.body.height)[:ROWS_TO_SHOW_ORDER]).text([column])[:, 0]
    steps = np.diff(pd.to_numeric(top, errors="coerce"))
    return len(top) == ROWS_TO_SHOW_ORDER and bool((steps == 1).all() or (steps == -1).all())


def is_whole(table: Table, column: int) -> bool:
    return all(map(str.isdigit, table.filled(column)))


def _free(table: Table, journal: Journal) -> list[int]:
    """The columns that the user gave no role."""
    given = journal.given_roles
    return [column for column in range(len(table.header)) if not given or table.label(column) not in given]


def _likeliest_dates(table: Table, journal: Journal) -> int | None:
    """One that is headed as dates; among those the finest, since a month may stand beside the day."""
    found = []
    for column in _free(table, journal):
        is_headed = names.is_named(table.header[column], "date stock-date")
        is_last = column >= len(table.header) - NEIGHBOURS and table.body.height >= ROWS_TO_SHOW_ORDER
        if not (is_headed or column < NEIGHBOURS or is_last or not table.is_numeric[column]):
            continue
        if not is_headed and (table.sample.floats([column]) < EARLIEST_MONTH).all():  # quick to rule out
            continue
        cells = table.filled(column)
        as_written = share_of_dates(cells[:10]) >= VARIED and share_of_dates(cells[:100]) >= 0.8
        # Serial numbers and years are dates only by their heading, and then they are no samples' counts.
        needed = DISTINCT if table.is_numeric[column] else VARIED
        is_announced = is_headed or _are_unix_times(cells)
        if as_written or (is_announced and share_of_dates(cells[:100], announced=True) >= needed):
            fineness = (len(set(cells)), len(cells[0])) if is_headed else (0, min(len(cells[0]), DAY))
            found.append((as_written, is_headed, fineness, -column))
    return -max(found)[-1] if found else None


def _are_unix_times(cells: list[str]) -> bool:
    """Ten digits or more, in order, with leading digits that differ as they do over some days."""
    is_ordered = len(cells) >= ROWS_TO_SHOW_ORDER and sorted(cells) in (cells, cells[::-1])
    return is_ordered and names.share_like(cells, r"1\d{9,}$") == 1 and cells[0][:5] != cells[-1][:5]


def _gives_way(table: Table, column: int) -> bool:
    """Row numbers and descriptions are ids only if there are no others."""
    heading, top = table.header[column], table.body.take(range(min(3, table.body.height))).text([column])
    is_numbering = top[:, 0].tolist() in ROW_NUMBERS and not names.is_named(heading, "gene")
    return is_numbering or names.is_named(heading, "description")


def _finer_ids(table: Table, first: int) -> int | None:
    """Where a protein or a gene has several rows, the column that names each: a precursor, a transcript."""
    words = np.flatnonzero(~table.is_numeric[: 4 * END_COLUMNS]).tolist()
    distinct = [column for column in [first, *words] if len(set(table.filled(column))) == table.sample.height]
    if first in distinct or not names.is_named(table.header[first], "gene locus label"):
        return None
    return next((column for column in distinct if names.is_named(table.header[column], "finer-id")), None)


def _are_codes(table: Table, column: int) -> bool:
    """Whole numbers that never repeat and are unlike their neighbours: Entrez ids under any heading."""
    if not is_whole(table, column) or not (cells := pd.Index(table.text(column))).is_unique:
        return False
    if names.share_like(cells, r"0\d"):  # no count has a leading zero
        return True
    neighbours = range(column + 1, len(table.header))[:NEIGHBOURS]
    ascend = pd.to_numeric(cells, errors="coerce").is_monotonic_increasing
    if len(cells) >= ROWS_TO_SHOW_ORDER and (ascend or not any(is_whole(table, c) for c in neighbours)):
        return True
    others_repeat = all(len(set(table.text(other))) < DISTINCT * len(cells) for other in neighbours)
    return len(cells) >= ROWS_TO_SHOW_REPEATS and others_repeat
