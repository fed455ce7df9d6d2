"""The role of each column: first by its type, then by its values and heading, and last by the user's word.

`Columns` holds the verdicts and the rules that all tables share. The evidence comes from samples.py and
genes.py where genes run down, rows.py where they run across, and stocks.py where the rows are dated.
"""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np

from ...profiles import Profile
from ..base import names, vendors
from ..base.reading import DOUBTFUL_COLUMNS, Journal, NoValues, Role, Verdict
from ..parsing.dates import share_of_dates
from ..parsing.table import Table
from .blocks import EVERY_COLUMN, PLAIN, Blocks, choose_measure
from .keys import counts_rows, is_whole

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
    blocks: the columns by measure, such as counts or FPKM. Of these, `measure` is analysed.
    owners: for each column of that measure, its sample or stock; "" where the file or an id names it.
    term: the vocabulary's entry for that measure.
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
        self.owners, self.measure, self.term = dict(self.headings), PLAIN, table.measure or names.Term()
        self.blocks, self.is_measure_doubtful = {PLAIN: self.owners}, False
        if not self.headings:
            raise NoValues(NO_NUMBERS)

    @cached_property
    def profile(self) -> Profile:
        return self.table.profile(self.headings, self.journal, self.rows)

    def kept(self) -> list[int]:
        """The columns that nothing has set aside so far."""
        return [c for c in self.headings if self.verdicts[c].role == "values" or c in self.given]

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

    def choose(self, blocks: Blocks, guess: str = "", is_doubtful: bool = False) -> None:
        """Take the measure that the user asks for, or else `guess`, or else the most wanted one."""
        if not guess:
            guess = self.most_wanted(blocks)
            has_rivals = len(blocks) > 1 and sum(self._term(it).rank != names.SIDE for it in blocks) != 1
            is_doubtful |= has_rivals and not self.is_settled(blocks)
        self.blocks, self.measure = blocks, choose_measure(blocks, guess, self.journal, is_doubtful)
        self.is_measure_doubtful = is_doubtful and not self.journal.hints.value_column
        self.owners = blocks[self.measure]
        self.term = names.Term() if self.measure == PLAIN else self._term(self.measure)
        unwanted = Verdict("ignored", f"“{self.measure}” is analysed, and this is another measure")
        self.verdicts |= dict.fromkeys(set().union(*blocks.values()) - self.owners.keys(), unwanted)

    def confirm(self, blocks: Blocks, differ: Callable[[Blocks, str, Profile], bool]) -> bool:
        """Choose among `blocks` if they are measures, as when their values `differ` from the wanted one's."""
        guess, is_asked_for = self.most_wanted(blocks), self.journal.hints.value_column in blocks
        shared = set.intersection(*(set(block.values()) for block in blocks.values()))
        if len(blocks) == 1 or is_asked_for or differ(blocks, guess, self.profile):
            self.choose(blocks)
        # Where the values cannot tell, the headings do; but TPM_1 and air_1 may be two treatments.
        elif len(shared) > 1 and names.share_named(shared, "replicate-id") < 1:
            self.choose(blocks | {EVERY_COLUMN: self.owners}, guess, is_doubtful=True)
        else:
            return False
        return True

    def most_wanted(self, blocks: Blocks) -> str:
        """By the order of the vocabulary, among the measures that all stocks, or most samples, have."""
        # yfinance adds an empty Adj Close for each ticker that failed.
        filled = {name: sum(bool(self.table.filled(c)) for c in block) for name, block in blocks.items()}
        few = max(filled.values()) - 1 if self.is_dated else max(filled.values()) / 2

        def place(name: str) -> tuple[int, ...]:
            term, is_given = self._term(name), not self.given.isdisjoint(blocks[name])
            return not is_given, term.rank == names.SIDE, not term.is_known, filled[name] <= few, term.rank

        return min(blocks, key=place)

    def is_settled(self, blocks: Blocks) -> bool:
        """Whether a heading or the user says which measure to analyse."""
        return any(self._term(name).is_wanted or self.given & it.keys() for name, it in blocks.items())

    def _term(self, measure: str) -> names.Term:
        """Columns that name no measure rank as prices, or as counts."""
        if self.is_dated:
            return names.stock_measure("price" if measure == PLAIN else measure)
        return names.term_of("raw counts" if measure == PLAIN else measure, "gene-measure readout")

    def settle(self) -> dict[Role, list[int]]:
        """The columns of each role, once the user's roles replace the verdicts. Doubts become warnings."""
        table, journal = self.table, self.journal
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
        if is_first and "date" in keys.values() and counts_rows(table, column):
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
