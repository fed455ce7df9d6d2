"""Long tables, which have a row for each value: of a stock on a date, or of a gene in a sample."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...dataset import DataError
from ..base import limits, names
from ..base.reading import Journal
from ..classifier.annotations import column_of
from ..parsing.cells import cell_text
from ..parsing.table import Table
from .assemble import ids_table
from .stocks.calendars import moments_in, sampled, shared_dates

WAS_LONG = "The table has a row for each value, and was spread into a matrix."
LISTED_REPEATS = 1000
MAX_CONFLICTS = 0.1  # the share of rows that may give a second value for a place in the matrix
# The headings that may tell a company's securities apart, the likeliest first.
ISSUES = ("series", "issue", "permanent-id", "ticker", "listing", "other-stock-id")


@dataclass
class Places:
    """Where the value of each row goes: to `rows[down]` and `columns[across]`. Only rows in `used` count."""

    down: np.ndarray
    rows: pd.Index
    across: np.ndarray
    columns: pd.Index
    used: np.ndarray

    def matrix(self, values: np.ndarray, among: np.ndarray, journal: Journal) -> pd.DataFrame:
        """The table of the `values` of the rows that `among` marks."""
        taken = slice(None) if among.all() else among
        down, across, values = self.down[taken], self.across[taken], values[taken]
        if (repeated := self.repeats(among)).any():
            last = pd.Series(values).groupby([down, across]).transform("last").to_numpy()
            lost = np.flatnonzero(repeated & (np.abs(last - values) > 0))[:LISTED_REPEATS]
            pairs = zip(self.rows[down[lost]].astype(str), self.columns[across[lost]], strict=True)
            journal.warn("Where a value is given twice, the last was kept.", map(" ".join, pairs))
            values = last
        matrix = np.full((len(self.rows), len(self.columns)), np.nan)
        matrix[down, across] = values
        return pd.DataFrame(matrix, self.rows, self.columns, copy=False)

    def repeats(self, among: np.ndarray) -> np.ndarray:
        """Which of the rows that `among` marks have a place that comes again later."""
        limits.check_shape(len(self.rows), len(self.columns))
        down, across = self.down[among], self.across[among]
        seen = np.zeros((len(self.rows), len(self.columns)), bool)
        seen[down, across] = True
        if seen.sum() == len(down):  # the usual case, and far quicker to find
            return np.zeros(len(down), bool)
        return pd.Index(down.astype(np.int64) * len(self.columns) + across).duplicated(keep="last")


def spread_genes(values: np.ndarray, about: pd.DataFrame, journal: Journal) -> tuple[pd.DataFrame, ...]:
    """The matrix of `about`'s ids by its last column, and what its other columns say of each."""
    partner, others = about.columns[-1], about.iloc[:, :-1]
    cells = pd.DataFrame({"id": about.index, "partner": about[partner].to_numpy(), "value": values})
    if (replicate := column_of(others, "replicate-column")) and cells.duplicated(["id", "partner"]).any():
        cells["partner"] += "_" + others[replicate].map(cell_text).to_numpy()
    is_new = ~cells.duplicated().to_numpy()  # a report by peptide repeats its protein's quantity
    (down, ids), (across, partners) = cells["id"].factorize(), cells["partner"].factorize()
    places = Places(down, ids, across, partners, is_new)
    if places.repeats(is_new).mean() > MAX_CONFLICTS:
        raise DataError(
            f"Many ids have several values for one {partner!r}, as in a report by peptide. Load a table with "
            "one value for each gene in each sample. For prices, head the column of measures “field”."
        )
    return places.matrix(values, is_new, journal), *(_constant(others, cells[it]) for it in ("id", "partner"))


def _constant(columns: pd.DataFrame, keys: pd.Series) -> pd.DataFrame:
    """For each key, in order of appearance, the columns that depend on it alone."""
    groups = columns.groupby(keys.to_numpy(), sort=False)
    return groups.first()[[name for name in columns if groups[name].nunique().max() == 1]]


def place_stocks(dates: pd.Categorical, tickers: pd.Categorical, heading: str, journal: Journal) -> Places:
    """Dates down and stocks across, from each row's cells. `heading` is that of the dates."""
    moments = moments_in(dates, heading, journal)
    used = moments.notna()[dates.codes]
    is_listed = np.bincount(tickers.codes[used], minlength=len(tickers.categories)) > 0
    across = (np.cumsum(is_listed, dtype=np.int32) - 1)[tickers.codes]
    stocks = tickers.categories[is_listed].astype(object)
    alike = stocks[stocks.str.upper().str.rstrip(".").duplicated(keep=False)]
    journal.warn("Tickers that are spelt nearly alike were kept apart.", alike)

    valid = (np.cumsum(moments.notna(), dtype=np.int32) - 1)[dates.codes]
    picked = used & np.isin(across, sampled(len(stocks)))
    histories = [history.to_numpy() for _, history in pd.Series(valid[picked]).groupby(across[picked])]
    codes, days = shared_dates(moments.dropna(), histories, journal).factorize()
    return Places(codes.astype(np.int32)[valid], days.rename("date"), across, stocks, used)


def longest_history(places: Places) -> np.ndarray:
    """The rows of the stock that has the most, in order of time."""
    rows = np.flatnonzero(places.used & (places.across == np.bincount(places.across[places.used]).argmax()))
    return rows[places.rows[places.down[rows]].argsort(kind="stable")]


def unmelted(places: Places, table: Table, measures: int, values: int, journal: Journal) -> pd.DataFrame:
    """Dates × measures, for one stock of a table that has a column of `measures` and one of `values`."""
    rows = longest_history(places)
    numbers = pd.Series(table.profile([values], journal, rows).numbers[:, values])
    keys = [places.rows[places.down[rows]], np.asarray(table.coded(measures)[rows])]
    return numbers.groupby(keys).last().unstack()[pd.unique(keys[1])]


def describe_stocks(places: Places, cells: dict[str, pd.Categorical], id_heading: str) -> pd.DataFrame:
    """Each stock's latest entry in the `cells`. Beside another id, its ticker becomes its symbol."""

    def entries(column: pd.Categorical, preference: np.ndarray) -> np.ndarray:
        """For each stock, its filled cell on the date of highest `preference`."""
        rows, best = np.flatnonzero(places.used & (column != "")), np.full(len(places.columns), -1)
        np.maximum.at(best, places.across[rows], preference[places.down[rows]] * len(column) + rows)
        return np.where(best < 0, "", column[best % len(column)].astype(object))

    for name, meaning in (("symbol", "ticker"), ("name", "company")):
        if (found := column_of(cells, meaning)) and not names.is_named(id_heading, meaning):
            cells[name] = cells.pop(found)
    age = np.argsort(np.argsort(places.rows, kind="stable"))
    about = {heading: entries(column, age) for heading, column in cells.items()}
    if "symbol" in about and ((first := entries(cells["symbol"], age.max() - age)) != about["symbol"]).any():
        about["former_symbol"] = np.where(first != about["symbol"], first, "")
    return ids_table(places.columns, about)


def part_issues(places: Places, among: np.ndarray, table: Table, journal: Journal) -> None:
    """Where a stock has several rows on a date, let a column such as SERIES or iid tell them apart."""
    if not (repeated := places.repeats(among)).any():
        return
    rows = np.flatnonzero(among & np.isin(places.across, places.across[among][repeated]))
    for column in (c for it in ISSUES for c, name in enumerate(table.header) if names.is_named(name, it)):
        issues = table.coded(column)
        entries = pd.DataFrame(
            {"date": places.down[rows], "stock": places.across[rows], "issue": issues[rows]}
        )
        if entries.duplicated().sum() < MAX_CONFLICTS * repeated.sum():
            break
    else:
        return
    side = rows[_side_issues(entries, issues)]
    codes, ids = pd.factorize(places.columns[places.across[side]] + " " + issues[side].astype(object))
    told = f"The column {table.label(column)!r} tells apart the rows that a stock has on one date."
    if names.is_named(table.header[column], "series"):
        journal.note(f"{told} Each stock's main series was kept, and the others left out.", ids)
        places.used[side] = False
    else:
        journal.note(f"{told} Each further issue became a stock of its own.", ids)
        places.across[side] = len(places.columns) + codes
        places.columns = places.columns.append(ids)


def _side_issues(entries: pd.DataFrame, cells: pd.Categorical) -> np.ndarray:
    """The entries of each issue that ever shares a date with a commoner one. Others continue the history."""
    commonness = np.bincount(cells.codes)[entries["issue"].cat.codes]
    ranked = entries.iloc[np.lexsort((entries["issue"].cat.codes, -commonness))]
    is_behind = ranked.duplicated(["date", "stock"]) & ~ranked.duplicated()
    by_issue = is_behind.groupby([ranked["stock"], ranked["issue"]], observed=True)
    return by_issue.transform("any").sort_index().to_numpy()
