"""Sector tables, gene groups and sample sheets, joined to the data by id."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import pandas as pd

from ..dataset import DataError, Dataset, Domain, Note, as_text, sample_ids, sample_noun
from ..readers import File, InMemory, read_annotation_table, with_classes
from ..readers.base import names
from ..readers.base.reading import Journal, Verdict
from ..readers.classifier import annotations as columns
from ..readers.parsing.columns import with_numbers
from ..symbols import PLACEHOLDER, share_of_symbols
from ..words import counted, listed
from .matching import Joined, join

Side = Literal["features", "samples"]

EXCHANGE_CODE = r"^(?:[A-Za-z]{1,2}\.?)?(\d{4,6})(?:[ .][A-Za-z]+)*$"
GROUPS = "groups"  # the code of the note that says where they came from


def _with_ids_in_a_column(table: pd.DataFrame) -> pd.DataFrame:
    numbered = table.index.names == [None] and table.index.dtype.kind == "i" and 0 in table.index
    if not numbered and not set(table.index.names) <= set(table.columns):
        table = table.reset_index(allow_duplicates=True)
    table = table.set_axis([str(heading) for heading in table], axis=1)
    if table.columns.has_duplicates:
        raise DataError(
            f"Two columns are called “{table.columns[table.columns.duplicated()][0]}”. Rename one."
        )
    return table.assign(**{name: table[name].astype(str) for name in table if table[name].dtype.kind == "M"})


@dataclass(frozen=True)
class Sheet:
    """A file about the data's features or its samples."""

    side: Side
    file: File
    group_column: str | None = None

    @cached_property
    def table(self) -> pd.DataFrame:
        if isinstance(self.file, InMemory):
            return _with_ids_in_a_column(self.file.data)
        return read_annotation_table(self.file)

    @property
    def verdicts(self) -> dict[str, Verdict]:
        """What each column is taken for. A trait's numbers may only be labels, as those of batches are."""
        verdicts = columns.classify(self.table)
        for heading, column in with_numbers(self.table, Journal()).select_dtypes("number").items():
            is_trait = self.side == "samples" and verdicts[heading].role != "ignored"
            if is_trait and not columns.is_measurement(heading, column.dropna().to_numpy(float)):
                verdicts[heading] = Verdict("annotation", "its numbers only label groups, such as batches")
        return verdicts

    @property
    def is_cls(self) -> bool:
        return self.file.base_name.lower().endswith(".cls")

    def join(self, data: Dataset) -> Dataset:
        if self.side == "samples" and self.is_cls:
            return with_classes(data, self.file)
        data = data.with_notes(*self.table.attrs.get("notes", ()))
        if self.side == "features":
            return annotate_features(data, self.table, self.group_column)
        return annotate_samples(data, self.table)


def joined_with(data: Dataset, sheets: Sequence[Sheet]) -> tuple[Dataset, list[Sheet]]:
    """`data` annotated by each sheet in turn, and those that fit. Any other is passed over with a warning."""
    joined = []
    for sheet in sheets:
        try:
            data = sheet.join(data)
        except DataError as error:
            data = data.with_notes(Note(f"{sheet.file.name} no longer fits. {error}", warning=True))
        else:
            joined.append(sheet)
    return data, joined


def group_columns(data: Dataset, table: pd.DataFrame) -> list[str]:
    """The columns of `table` that could hold the sectors or groups, the likeliest first."""
    return columns.ranked_groups(join(table, feature_keys(data), data.noun).table)


def annotate_features(data: Dataset, table: pd.DataFrame, group_column: str | None = None) -> Dataset:
    """Take each stock's sector or gene's group from `table`, and its name, symbol and industry if given."""
    joined = join(table, feature_keys(data), data.noun)
    notes, features, described = list(joined.notes), data.features.copy(), _described(joined, data)
    for name, found in described.items():
        entries = _texts(joined.table[found])
        is_blank = entries.isna() | (name == "symbol" and _are_placeholders(entries, data))
        features[name] = entries.mask(is_blank, features.get(name, ""))
    if (symbols := described.get("symbol")) and not names.is_named(symbols, "symbol ticker"):
        notes.append(Note(f"Took each gene's symbol from the column “{symbols}”."))
    others = joined.table.drop(columns=symbols) if symbols and not group_column else joined.table
    if chosen := _group_column(others, group_column, "sector" in features):
        heading, groups = "sector" if data.domain is Domain.STOCKS else "group", _texts(joined.table[chosen])
        # A table of a few more stocks adds to the sectors of an earlier table, which a bundled set's are not.
        if heading in features and any(note.code == GROUPS for note in data.notes):
            groups = groups.mask(groups.isna(), features[heading])
        features = features.drop(columns=["sector", "group"], errors="ignore").assign(**{heading: groups})
        notes.append(Note(f"Took each {data.noun}'s {heading} from the column “{chosen}”.", code=GROUPS))
    return data.with_notes(*notes, features=features.infer_objects())  # pandas 3 has a type for text


def _described(joined: Joined, data: Dataset) -> dict[str, str]:
    """For the features' "name", "symbol" and "industry", the columns of the table that give them."""
    table = joined.table
    found = {"name": columns.column_of(table, columns.NAME)}
    if data.domain is Domain.GENES:
        found["symbol"] = columns.column_of(table, "symbol")
        # Where the genes have symbols already, more symbols are those of other genes, such as orthologs.
        if not found["symbol"] and not share_of_symbols(data.labels.tolist()):
            found["symbol"] = columns.column_of_symbols(table)
    elif data.domain is Domain.STOCKS:
        found["industry"] = columns.column_of(table, "industry")
        if not names.is_named(joined.by, "ticker"):
            found["symbol"] = columns.column_of(table, "ticker")
    return {name: heading for name, heading in found.items() if heading}


def _group_column(table: pd.DataFrame, asked: str | None, has_sectors: bool) -> str | None:
    candidates = columns.ranked_groups(table)
    if asked is None:
        return next((it for it in candidates[:1] if columns.holds_groups(table[it], has_sectors)), None)
    if asked not in table:
        offered = f"Choose from {listed(candidates)}." if candidates else "Add one."
        raise DataError(f"The table has no column of groups called {asked!r}. {offered}")
    return asked


def _texts(column: pd.Series) -> pd.Series:
    return column.map(str, na_action="ignore").astype(object)


def _are_placeholders(symbols: pd.Series, data: Dataset) -> pd.Series | bool:
    """Such as 0 or ---. A stock's ticker may be a number, or NA."""
    return data.domain is Domain.GENES and as_text(symbols).str.fullmatch(PLACEHOLDER)


def annotate_samples(data: Dataset, table: pd.DataFrame) -> Dataset:
    """Add the columns of a sample sheet to the samples' traits."""
    joined = join(table, sample_keys(data), sample_noun(data))
    journal, samples = Journal(notes=list(joined.notes)), data.samples.copy()
    replaced = joined.table.columns.intersection(samples.columns)
    journal.note(f"The table replaced {counted(len(replaced), 'trait')} of the same name.", replaced)
    joined.table.attrs = table.attrs
    for heading, column in with_numbers(joined.table, journal).items():
        written = joined.table[heading]
        if column.dtype.kind in "if" and columns.may_be_codes(column, written):
            column = written.where(column.notna(), None)  # batch "1" stays as it was written
        entries = column.set_axis(samples.index)
        if heading in replaced and not joined.is_listed.all():
            entries = entries.astype(object).where(joined.is_listed, samples[heading].astype(object))
        samples[heading] = entries.infer_objects()
    return data.with_notes(*journal.notes, samples=samples)


def sample_keys(data: Dataset) -> list[pd.Index]:
    """The ids, and then any other names that the samples have, such as their titles in GEO."""
    return [sample_ids(data), *_other_ids(data.samples)]


def feature_keys(data: Dataset) -> list[pd.Index]:
    """The ids, then the symbols, and then any other ids that the features have, such as Entrez's."""
    symbols = data.features.filter(["symbol", "former_symbol"])
    others = _other_ids(data.features.drop(columns=symbols.columns))
    keys = [data.features.index, *(pd.Index(as_text(column)) for _, column in symbols.items()), *others]
    if data.domain is Domain.STOCKS:  # a spreadsheet keeps only the number of 0700.HK or sz000001
        codes = as_text(data.features.index.astype(str).to_series().str.extract(EXCHANGE_CODE, expand=False))
        keys += [pd.Index(codes)] if (codes != "").any() else []
    return keys


def _other_ids(table: pd.DataFrame) -> list[pd.Index]:
    """The columns of text that name each row. Small numbers would match any row numbers."""
    texts = [as_text(column) for _, column in table.select_dtypes(exclude=["number", "bool"]).items()]
    texts = [text.mask(text.str.fullmatch(r"\d{1,2}"), "") for text in filter(columns.holds_ids, texts)]
    return [pd.Index(text) for text in filter(columns.holds_ids, texts)]
