"""The table that every format comes to: headings over cells, with a sample to judge its columns by."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Self

import numpy as np
import pandas as pd

from ...profiles import Profile
from ..base.names import Term, is_named
from ..base.reading import Journal, Role
from .cells import Cells
from .numbers import GAPS, classify, read_numbers

SAMPLED_CELLS = 20_000
MIN_SAMPLED_ROWS, MAX_SAMPLED_ROWS = 10, 500
PROFILED_ROWS = 60  # at least, where there are so many
GENE_VALUES = Term(meanings=frozenset({"gene"}))  # counts or levels, as their range will show


@dataclass(frozen=True)
class Table:
    """Every row of `body` has a cell for each name in `header`; so has each of the `trait_rows`.

    The other fields are what the format itself declares, if anything:
    details: the columns that hold no values.
    dates: the columns of dates.
    splits: the measure and the stock of each column that names both.
    measure: what all the values are. The first column then names the rows, and all others hold values.
    stated_height: the number of rows.
    date_parts: the columns of the year, the month and any day, if those stand apart.
    """

    header: list[str]
    body: Cells
    trait_rows: tuple[list[str], ...] = ()
    has_header: bool = True
    details: frozenset[int] = frozenset()
    dates: Sequence[int] = ()
    splits: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    measure: Term | None = None
    title: str = ""
    stated_height: int | None = None
    date_parts: Sequence[int] = ()

    def label(self, column: int) -> str:
        return self.header[column] or f"column {column + 1}"

    def text(self, column: int) -> np.ndarray:
        return self.body.text([column])[:, 0]

    def cells(self, rows: np.ndarray | range) -> list[list[str]]:
        return self.body.take(rows).text(range(len(self.header))).tolist() if len(rows) else []

    @cached_property
    def coded(self) -> Callable[[int], pd.Categorical]:
        """Gives a column that repeats a few texts, such as dates, with those in order of appearance.

        For one of the `date_parts`, it gives the whole dates.
        """
        return cache(lambda c: self._whole_dates() if c in self.date_parts else self.body.coded(c))

    def _whole_dates(self) -> pd.Categorical:
        dates = pd.Series(map("-".join, self.body.text(self.date_parts)), dtype=object)
        if is_named(self.header[self.date_parts[-1]], "quarter-column"):
            dates = dates.str.replace("-[Qq]?", "-Q", regex=True)
        return pd.Categorical(dates, dates.unique())

    def without(self, dropped: np.ndarray) -> Self:
        return replace(self, body=self.body.take(np.flatnonzero(~dropped))) if dropped.any() else self

    def given(self, role: Role, journal: Journal) -> int | None:
        """The column to which the user gave `role`."""
        roles = journal.given_roles
        return next((c for c in range(len(self.header)) if roles and roles.get(self.label(c)) == role), None)

    def profile(self, columns: Collection[int], journal: Journal, rows: np.ndarray | None = None) -> Profile:
        """Of `columns`, under their own numbers, over `rows` or else a sample. It leaves no notes."""
        cells = self._sampled(PROFILED_ROWS) if rows is None else self.body.take(rows)
        numbers = np.full((cells.height, len(self.header)), np.nan)
        if listed := list(columns):
            numbers[:, listed] = read_numbers(cells, listed, Journal(journal.hints), strict=False)
        return Profile(numbers)

    @cached_property
    def sample(self) -> Cells:
        return self._sampled(MIN_SAMPLED_ROWS)

    @cached_property
    def is_numeric(self) -> np.ndarray:
        """Per column: does it hold no more words than numbers? One with gaps alone does."""
        found = self.body.is_number.copy()
        numbers, words = classify(self.sample.text(np.flatnonzero(~found).tolist()))
        found[~found] = numbers.sum(axis=0) >= words.sum(axis=0)
        return found

    def filled(self, column: int) -> list[str]:
        """A sample of the cells of a column that are not gaps."""
        return [cell for cell in self.sample.text([column])[:, 0].tolist() if cell not in GAPS]

    def _sampled(self, min_rows: int) -> Cells:
        count = np.clip(SAMPLED_CELLS // len(self.header), min_rows, MAX_SAMPLED_ROWS)
        return self.body.take(slice(None, None, max(1, self.body.height // count)))
