"""The columns that describe samples or features: which name, which group and which measure them."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...profiles import Profile
from ...symbols import share_of_symbols
from ..base import names
from ..base.reading import Journal, Verdict
from ..parsing.columns import with_numbers
from ..parsing.dates import share_of_dates

JUDGED_ROWS, JUDGED_DATES = 1000, 20
DISTINCT, MIN_IDS = 0.9, 3  # the share of different cells among ids, and the fewest that can show it
MIN_ROWS_TO_REPEAT = 10  # among fewer rows, each may be a group of its own
MIN_REPEATED = 0.75  # the share of rows that have their number in common with another, if it is a label
MAX_FEW_VALUES, MAX_CODES = 4, 12
MIN_SERIAL_NUMBER = 1000  # repeated values as large as this are dates, years or ids
MAJORITY = 0.5
MIN_VARIED = 0.3  # the share of different symbols, where a gene has several probes
GROUPINGS = ("sector sector-word", "group-word", "gene-set", "industry", "category")  # the most wanted first
NAME = "full-name company description"

IDS = Verdict("id", "nearly every row has a different entry")
DATES = Verdict("date", "it holds dates")
CLASSES = Verdict("annotation", "the same few names come again and again")
CODES = Verdict("annotation", "its heading names groups, so the numbers are their codes")
DETAILS = Verdict("annotation", "its numbers describe the gene, as a length does")
AMOUNTS = Verdict("values", "it holds numbers")
EMPTY = Verdict("ignored", "it is empty")


def classify(table: pd.DataFrame) -> dict[str, Verdict]:
    """The verdict on each column, by heading. Cells may be text or typed."""
    return {str(heading): _verdict(column) for heading, column in table.items()}


def _verdict(column: pd.Series) -> Verdict:
    heading, cells = str(column.name), _judged(column)
    if cells.empty:
        return EMPTY
    if (numbers := with_numbers(cells.to_frame(heading), Journal())[heading]).dtype.kind in "if":
        is_whole = _profile(numbers).whole[0] == 1 or not numbers.any()
        is_amount = "%" in heading or names.mentions(heading, "amount")
        if is_whole and _grouping(heading) < len(GROUPINGS) and not is_amount:
            return CODES
        return DETAILS if names.is_named(heading, "detail") else AMOUNTS
    if share_of_dates(cells[:JUDGED_DATES].tolist()) > MAJORITY:
        return DATES
    return IDS if holds_ids(cells) else CLASSES


def holds_ids(cells: pd.Series) -> bool:
    """Whether its entries hardly ever repeat."""
    return cells.nunique(dropna=False) >= max(MIN_IDS, DISTINCT * len(cells))


def ranked_groups(table: pd.DataFrame) -> list[str]:
    """The columns that could hold sectors or groups, the likeliest first."""
    verdicts = classify(table)

    def unlikeliness(heading: str) -> tuple[int, bool, bool, int]:
        distinct = table[heading].nunique()
        return _grouping(heading, table[heading]), verdicts[heading] is not CLASSES, distinct < 2, distinct

    others = [heading for heading, it in verdicts.items() if it not in (AMOUNTS, DETAILS, EMPTY)]
    unnamed = [it for it in others if not names.is_named(it, f"{NAME} symbol ticker")]
    return sorted(unnamed, key=unlikeliness)


def holds_groups(column: pd.Series, over_sectors: bool) -> bool:
    """Whether it can be taken unasked. Known sectors give way only to sectors, not to countries."""
    rank, verdict = _grouping(str(column.name), column), _verdict(column)
    if over_sectors or rank < len(GROUPINGS):
        return rank <= GROUPINGS.index("group-word") or not over_sectors
    return verdict is CLASSES or (verdict is IDS and column.count() < MIN_ROWS_TO_REPEAT)


def column_of(headings: Iterable[object], meanings: str) -> str | None:
    """The first of `headings`, or of a DataFrame's, that has one of `meanings`."""
    return next((str(heading) for heading in headings if names.is_named(str(heading), meanings)), None)


def column_of_symbols(table: pd.DataFrame) -> str | None:
    """The first column of gene symbols, under any heading. A few that repeat are the names of groups."""
    for heading, column in table.items():
        cells = _judged(column)
        if cells.nunique() > MIN_VARIED * len(cells) and share_of_symbols(cells.tolist()):
            return str(heading)
    return None


def is_measurement(heading: object, numbers: np.ndarray) -> bool:
    """Whether a trait's numbers measure something, as ages do, or only label classes, as batch numbers do.

    The values decide where they can. Whole numbers could be either, and then the heading is heard.
    """
    profile = _profile(numbers)
    is_whole, is_repeated = profile.whole[0] == 1, profile.repeated[0] >= MIN_REPEATED
    if not (is_whole or is_repeated):
        return True
    if profile.distinct[0] <= 2:  # a line through two classes is the same model
        return not is_whole
    words = names.words(re.sub(r"(?<=[a-z])(?=[A-Z])|\d+", " ", str(heading)))  # as in donorAge2
    if known := [word for word in words if names.is_named(word, "measure-word class-word")]:
        return names.is_named(known[-1], "measure-word")  # "donor age" is an age, and "age group" a group
    return not (is_whole and is_repeated and _looks_numbered(np.unique(numbers)))


def may_be_codes(numbers: pd.Series, written: pd.Series) -> bool:
    """A few distinct whole numbers may be batches, if they repeat or have no words among them."""
    profile = _profile(numbers)
    if profile.distinct[0] > MAX_CODES or (profile.count[0] and profile.whole[0] < 1):
        return False
    are_bare = pd.to_numeric(written[numbers.notna()], errors="coerce").notna().all()  # unlike 34 %
    repeat = profile.distinct[0] <= numbers.count() / 2
    return bool(are_bare and (repeat or numbers.count() == written.count()))


def _looks_numbered(distinct: np.ndarray) -> bool:
    """Labels are few, or serial numbers, or count up from 0, 1 or 101 with hardly a gap."""
    counts_up = distinct[0] % 100 <= 1 and np.median(np.diff(distinct)) == 1
    return bool(len(distinct) <= MAX_FEW_VALUES or distinct[0] >= MIN_SERIAL_NUMBER or counts_up)


def _grouping(heading: str, column: pd.Series | None = None) -> int:
    """The column's place in GROUPINGS, or the one after the last. Sectors are known under any heading."""
    if column is not None and names.share_named(_judged(column), "sector-name") > MAJORITY:
        return 0
    return next((rank for rank, it in enumerate(GROUPINGS) if names.mentions(heading, it)), len(GROUPINGS))


def _judged(column: pd.Series) -> pd.Series:
    """Some of the filled cells, as text."""
    cells = column.dropna()
    cells = cells.iloc[:: len(cells) // JUDGED_ROWS + 1].astype(str).astype(object)
    return cells[cells != ""]


def _profile(numbers: pd.Series | np.ndarray) -> Profile:
    return Profile(np.asarray(numbers, float)[:, None])
