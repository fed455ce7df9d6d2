"""Which column of a matrix holds the ids, and which columns of numbers are no values."""

import pandas as pd

from ..base import names
from ..base.reading import Journal, Role
from ..parsing.grid import cells_of
from ..parsing.layout import Table
from .guesses import MANY_GENES

NAMED_ID = f"{names.GENE}|{names.SAMPLE}"
NO_ID = f"{names.GENE_DETAIL}|{names.LABEL}"


def id_column(table: Table, journal: Journal) -> int | None:
    """Ids stand in one of the first columns or, failing that, in one of the last."""
    if (given := table.given("id", journal)) is not None:
        return given
    taken = journal.hints.roles or {}
    free = [column for column in range(len(table.header)) if table.label(column) not in taken]
    leading, trailing = (
        [column for column in part if table.filled(column)] for part in (free[:5], free[5:][-5:])
    )
    has_words_next = len(leading) > 1 and not table.is_numeric[leading[1]]
    if has_words_next and (
        _counts_rows(table, leading[0]) or names.is_named(table.header[leading[0]], names.DESCRIPTION)
    ):
        leading = leading[1:] + leading[:1]
    if leading and _holds_ids(table, leading[0], names.ID):
        return leading[0]
    others = leading[1:] + trailing[::-1]
    named = [column for column in others if names.is_named(table.header[column], f"{NAMED_ID}|id")]
    if not named and leading and _are_codes(table, leading[0]):
        return leading[0]
    return next((column for column in named + others if _holds_ids(table, column, f"{NAMED_ID}|id")), None)


def guess_roles(table: Table, key: int | None) -> list[Role]:
    ends = table.header[:10] + table.header[-10:]
    patterns = [names.GENE, names.DESCRIPTION, "(sample|patient|subject)?id", names.LABEL]
    if any(names.is_named(name, f"{names.GENE}|chr|effectivelength") for name in ends):
        patterns.append(names.GENE_DETAIL)
    if len(table.header) > MANY_GENES:  # among a few measurements, age is one too
        patterns.append(names.TRAIT)
    not_values = "|".join(patterns)
    roles: list[Role] = []
    for column, name in enumerate(table.header):
        if column == key:
            roles.append("id")
        elif names.is_named(name, names.UNNAMED):
            roles.append("ignored")
        elif not table.is_numeric[column] or names.is_named(name, not_values):
            roles.append("annotation")
        else:
            roles.append("annotation" if column == 0 and key == 1 and _is_whole(table, 0) else "values")
    return roles


def _holds_ids(table: Table, column: int, headings: str) -> bool:
    cells, heading = table.filled(column), table.header[column]
    if table.is_numeric[column]:
        return names.is_named(heading, headings)
    is_varied = len(set(cells)) > len(cells) / 2 and not names.is_named(heading, NO_ID)
    return is_varied or names.is_named(heading, NAMED_ID)


def _counts_rows(table: Table, column: int) -> bool:
    first = "".join(cells_of(row)[column] for row in table.body.rows[:3])
    return first in ("012", "123") and not names.is_named(table.header[column], names.GENE)


def _is_whole(table: Table, column: int) -> bool:
    return all(map(str.isdigit, table.filled(column)))


def _are_codes(table: Table, column: int) -> bool:
    """Whole numbers that never repeat and are unlike their neighbours: Entrez ids under any heading."""
    if not _is_whole(table, column) or not (cells := pd.Index(table.text(column))).is_unique:
        return False
    if names.share_like(cells, r"0\d"):
        return True
    neighbours = range(column + 1, min(column + 4, len(table.header)))
    ascend = pd.to_numeric(cells, errors="coerce").is_monotonic_increasing
    if len(cells) >= 10 and (ascend or not any(_is_whole(table, other) for other in neighbours)):
        return True
    return len(cells) >= 50 and all(len(set(table.text(other))) < 0.9 * len(cells) for other in neighbours)
