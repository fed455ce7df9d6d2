"""The role of each column: first by its type, then by its values and heading, and last by the user's word."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ...profiles import Profile
from ..base import names, vendors
from ..base.reading import DOUBTFUL_COLUMNS, Journal, NoValues, Role, Verdict
from ..parsing.dates import share_of_dates
from ..parsing.table import Table
from .blocks import Selection
from .keys import is_whole

SAMPLED_HEADINGS, MOSTLY_DATES = 30, 0.8
NUMBERS = Verdict("values", "it holds numbers")
WORDS = Verdict("annotation", "it holds text")
KEYS: dict[Role, str] = {
    "id": "it names the rows",
    "date": "it holds dates",
    "ticker": "it tells apart the rows that share a date or an id",
}
NO_NUMBERS = "No column holds numbers. Load a table with a header row and columns of values."
REMEDY = "Any column's role can be changed on the Data page, under “How it was read”."


class Columns:
    """The columns of a table while they are being judged. `keys` are those of ids, dates and tickers.

    headings: of the columns that may hold the values to analyse, of which there is at least one.
    given: those of them that the user made values.
    rows: the rows to profile, where a sample from all over the table will not do.
    """

    def __init__(self, table: Table, keys: Mapping[int, Role], journal: Journal) -> None:
        self.table, self.journal, self.is_dated = table, journal, "date" in keys.values()
        self.rows: np.ndarray | None = None
        self.verdicts = _by_type(table, keys)
        given, labels = journal.given_roles, {column: table.label(column) for column in self.verdicts}
        journal.verdicts.update(zip(labels.values(), self.verdicts.values(), strict=True))
        self.headings = {
            c: it for c, it in labels.items() if given.get(it, self.verdicts[c].role) == "values"
        }
        self.given = {column for column, heading in self.headings.items() if heading in given}
        if not self.headings:
            raise NoValues(NO_NUMBERS)

    @cached_property
    def profile(self) -> Profile:
        return self.table.profile(self.headings, self.journal, self.rows)

    def drop_rows(self, dropped: np.ndarray) -> None:
        if dropped.any():
            self.table = self.table.without(dropped)
            vars(self).pop("profile", None)

    def weigh(self, column: int, by_heading: str, by_values: str, role: Role = "annotation") -> None:
        """Set a column aside if both its heading and its values speak against it. If only one does, warn.

        `by_heading` and `by_values` each give their reason, or are "".
        """
        if by_heading and by_values:
            self.verdicts[column] = Verdict(role, f"{by_heading}, and {by_values}")
        elif by_heading or by_values:
            reason = by_values or f"{by_heading}, but the values are like the other columns'"
            self.verdicts[column] = Verdict("values", reason, is_doubtful=True)

    def settle(self, selection: Selection) -> dict[Role, list[int]]:
        """The columns of each role, once the user's roles replace the verdicts. Doubts become warnings."""
        table, journal = self.table, self.journal
        unwanted = Verdict("ignored", f"“{selection.chosen}” is analysed, and this is another measure")
        self.verdicts |= {c: unwanted for c in selection.others if self.verdicts[c].role == "values"}
        columns: dict[Role, list[int]] = {"values": [], "annotation": [], "ignored": []}
        doubts: dict[Verdict, list[str]] = {}
        for column, guess in self.verdicts.items():
            label, verdict = table.label(column), guess
            if label in journal.given_roles:
                verdict = Verdict(journal.given_roles[label], "you chose this")
            journal.verdicts[label] = verdict
            if verdict.role in columns:
                columns[verdict.role].append(column)
            elif verdict.role != guess.role and column != table.given(verdict.role, journal):  # a second id
                columns["ignored"].append(column)
            if verdict.is_doubtful:
                doubts.setdefault(verdict, []).append(label)
        if not columns["values"]:
            raise NoValues(NO_NUMBERS)
        for verdict, labels in doubts.items():
            action = "kept as values" if verdict.role == "values" else "set aside"
            text = f"Check these columns, which were {action}: {verdict.evidence}."
            journal.warn(text, labels, DOUBTFUL_COLUMNS, REMEDY)
        used = [table.label(c) for c in columns["ignored"] if table.header[c] or table.filled(c)]
        journal.note("Columns that were left out.", used)
        annotations = map(table.label, columns["annotation"])
        journal.note("Columns kept as annotations, not analysed as values.", annotations)
        return columns


def _by_type(table: Table, keys: Mapping[int, Role]) -> dict[int, Verdict]:
    """The first verdicts: beside the `keys`, columns hold text, numbers, or nothing of use."""
    some_headings = table.header[:: len(table.header) // SAMPLED_HEADINGS + 1]
    has_dates_across = share_of_dates(some_headings) > MOSTLY_DATES

    def verdict(column: int, heading: str) -> Verdict:
        if column in keys:
            return Verdict(keys[column], KEYS[keys[column]])
        if "ticker" in keys.values() and names.is_named(heading, "ticker sector"):  # Tokyo's are numbers
            return Verdict("annotation", "its heading names a ticker or a sector")
        if heading.startswith(vendors.FAILED_REQUEST):
            return Verdict("ignored", "the vendor's request failed", bool(table.filled(column)[1:]))
        is_first = column == 0 and bool(keys) and is_whole(table, column)
        if is_first and "date" in keys.values() and names.is_named(heading, "row-number"):
            return Verdict("ignored", "it numbers the rows")
        if names.is_named(heading, "unnamed"):
            has_numbers = column > min(keys, default=0) and table.is_numeric[column] and table.filled(column)
            return Verdict("ignored", "it has no heading", bool(has_numbers))
        if has_dates_across and not share_of_dates([heading]):
            return Verdict("annotation", "the other columns are headed by dates, and this is not")
        if column in table.details or (is_first and keys.get(1) == "id"):
            return Verdict("annotation", "in this layout its place is that of a description")
        return NUMBERS if table.is_numeric[column] else WORDS

    return {column: verdict(column, heading) for column, heading in enumerate(table.header)}
