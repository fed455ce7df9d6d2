"""Files from Kenneth French's data library: a preamble, then several titled tables of returns in percent."""

import re
from itertools import groupby, pairwise

from ..base.names import Term, pattern
from ..base.reading import Journal
from ..parsing.grid import BLANK, JOINT, Grid, cells_of, extent
from ..parsing.table import Table

PERIOD = re.compile(rf" *(19|20)\d\d([01]\d([0-3]\d)?)? *{JOINT}")


def _titled_tables(grid: Grid) -> dict[str, list[str]]:
    """The rows of each table by its title, header first. Empty for any other kind of file."""
    rows = grid.filled_rows()
    start = next((position for position, row in enumerate(rows[:60]) if PERIOD.match(row)), 0)
    if not start:
        return {}
    header = rows[start - 1]
    # Without the preamble, the mark is a header with an empty corner that comes again under a title.
    has_several = header[0] == JOINT and any(
        row == header and extent(above) == 1 for above, row in pairwise(rows[start:])
    )
    if not has_several and not pattern("french-preamble").search(" ".join(rows[:start]).replace(JOINT, " ")):
        return {}
    tables: dict[str, list[str]] = {}
    runs = [list(run) for _, run in groupby(rows, lambda row: bool(PERIOD.match(row)))]
    for words, periods in zip(runs[::2], runs[1::2], strict=False):
        # A title is the line above the header, unless that ends a sentence of the preamble.
        title = " ".join("".join(words[-2:-1]).split())
        title = title if title and not title.endswith(".") else "Returns"
        tables[f"{title} ({len(tables) + 1})" if title in tables else title] = [words[-1], *periods]
    return tables


def french_table(grid: Grid, journal: Journal) -> Table | None:
    if not (tables := _titled_tables(grid)):
        return None
    title = journal.choose("table", "Table", list(tables), next(iter(tables)))
    journal.note(f"This is a Ken French file. Of its tables ({len(tables)}), {title!r} was read.")
    header, *rows = tables[title]
    headings = ["Date", *cells_of(header.rstrip(BLANK))[grid.separator != " " :]]
    is_other = pattern("french-other-table").search(title) and "return" not in title.lower()
    measure = Term(meanings=frozenset({"other" if is_other else "returns", "percent", "adjusted"}))
    return Table(headings, grid.body(rows, len(headings), journal), dates=[0], measure=measure)
