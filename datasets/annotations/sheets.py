"""Sector tables, gene groups and sample sheets, joined to the data by id."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from ..dataset import DataError, Dataset, Domain, Note, as_text, sample_ids, sample_noun
from ..readers import File, read_annotation_table, read_classes
from ..words import counted

Side = Literal["features", "samples"]

GROUP_HEADINGS = ("sector", "group", "pathway|module|cluster", "industry", "class|categor|type|family")
NAME_HEADING = r"(company|security|full|long|short)([ _.]?name)?|name|description"
SYMBOL_HEADING = r"(gene[ _.]?|hgnc[ _.]?)?symbol|gene[ _.]?name"
# A folder, an alignment's suffix, an Ensembl version, and the X that R puts before a digit.
DECORATION = re.compile(r"^.*/(?=.*\.[bs]am$)|\.[bs]am$|(?<=\d{11})\.\d+$|^x(?=\d)")


@dataclass(frozen=True)
class Sheet:
    """A file about the data's features or its samples."""

    side: Side
    file: File
    group_column: str | None = None

    @cached_property
    def table(self) -> pd.DataFrame:
        return read_annotation_table(self.file)

    def join(self, data: Dataset) -> Dataset:
        if self.side == "features":
            return annotate_features(data, self.table, self.group_column)
        if self.file.base_name.lower().endswith(".cls"):
            return label_samples(data, read_classes(self.file))
        return annotate_samples(data, self.table)


@dataclass(frozen=True)
class Match:
    """`rows` has the table's row for each id of the data, or -1."""

    column: str
    rows: np.ndarray
    respelt: np.ndarray

    @property
    def count(self) -> int:
        return int((self.rows >= 0).sum())


def group_columns(data: Dataset, table: pd.DataFrame) -> list[str]:
    """The columns of `table` that could hold the sectors or groups, the likeliest first."""
    return _rank_groups(table.drop(columns=_match_features(data, table).column))


def _rank_groups(table: pd.DataFrame) -> list[str]:
    def unlikeliness(column: str) -> tuple[int, bool, int]:
        hits = [bool(re.search(heading, column, re.I)) for heading in GROUP_HEADINGS]
        distinct = table[column].nunique()
        return [*hits, True].index(True), distinct < 2, distinct

    naming = f"{NAME_HEADING}|{SYMBOL_HEADING}"
    return sorted((column for column in table if not re.fullmatch(naming, column, re.I)), key=unlikeliness)


def annotate_features(data: Dataset, table: pd.DataFrame, group_column: str | None = None) -> Dataset:
    """Take each stock's sector or gene's group from `table`, and its name and symbol where given."""
    match = _match_features(data, table)
    joined, notes = _join(table, match, data.features.index, data.noun)
    features = data.features.copy()
    named = {"name": NAME_HEADING} | ({"symbol": SYMBOL_HEADING} if data.domain is Domain.GENES else {})
    for name, pattern in named.items():
        if found := [column for column in joined if re.fullmatch(pattern, column, re.I)]:
            features[name] = joined[found[0]].mask(joined[found[0]].isna(), features.get(name, ""))
    if candidates := _rank_groups(table.drop(columns=match.column)):
        chosen = group_column if group_column in candidates else candidates[0]
        heading = "sector" if data.domain is Domain.STOCKS else "group"
        features = features.drop(columns=["sector", "group"], errors="ignore")
        features[heading] = joined[chosen]
        notes.insert(1, Note(f"Took each {data.noun}'s {heading} from the column “{chosen}”."))
    return data.with_notes(*notes, features=features)


def annotate_samples(data: Dataset, table: pd.DataFrame) -> Dataset:
    """Add the columns of a sample sheet to the samples' traits."""
    ids = sample_ids(data)
    match = _best_match(table, [ids], sample_noun(data))
    joined, notes = _join(table, match, ids, sample_noun(data))
    samples = data.samples.copy()
    for column, texts in joined.items():
        numbers = pd.to_numeric(texts, errors="coerce")
        # A few distinct numbers are batches or classes, and 007 is a name.
        measured = numbers.nunique() > 12 and numbers.count() == (texts.dropna() != "NA").sum()
        samples[column] = (numbers if measured and not texts.str.match(r"0\d").any() else texts).to_numpy()
    return data.with_notes(*notes, samples=samples)


def label_samples(data: Dataset, classes: Sequence[str]) -> Dataset:
    """The classes of a CLS file. That format has no ids, so it alone goes by position."""
    if len(classes) != data.shape[0]:
        raise DataError(
            f"The file has {len(classes):,} labels for {data.shape[0]:,} samples. Use the CLS file that "
            "belongs to this data, or a sample sheet with ids."
        )
    note = Note("Took the samples' classes from the CLS file in its order, since it has no ids.")
    return data.with_notes(note, samples=data.samples.assign(**{"class": list(classes)}))


def _match_features(data: Dataset, table: pd.DataFrame) -> Match:
    keys = [data.features.index]
    if "symbol" in data.features:
        keys.append(pd.Index(as_text(data.features["symbol"])))
    return _best_match(table, keys, data.noun)


def _best_match(table: pd.DataFrame, keys: list[pd.Index], noun: str) -> Match:
    if table.shape[1] < 2:
        raise DataError(f"The table needs a column of {noun} ids and at least one more, under a header row.")
    matches = (_match(column, table[column], ids) for ids in keys for column in table)
    best = max(matches, key=lambda match: match.count)
    if not best.count:
        raise DataError(
            f"No column of the table holds this data's {noun} ids, such as {', '.join(keys[0][:3])}. "
            "Add a column of them: rows are never matched by position."
        )
    return best


def _match(column: str, written: pd.Series, ids: pd.Index) -> Match:
    """An id as spelt; failing that, respelt, where this leaves no doubt on either side."""
    first_rows: dict[str, int] = {}
    for row, text in enumerate(written.fillna("").astype(str)):
        first_rows.setdefault(text.strip(), row)
    first_rows.pop("", None)
    names = ids.astype(str).tolist()
    rows = np.array([first_rows.get(name, -1) for name in names], dtype=int)
    unmatched = np.flatnonzero(rows < 0)
    if len(unmatched):
        spare = _unambiguous(sorted(first_rows.keys() - set(names)))
        wanted = _unambiguous([names[position] for position in unmatched])
        found = {wanted[key]: first_rows[spare[key]] for key in wanted.keys() & spare.keys()}
        rows[unmatched] = [found.get(names[position], -1) for position in unmatched]
    return Match(column, rows, unmatched[rows[unmatched] >= 0])


def _unambiguous(names: list[str]) -> dict[str, str]:
    """By their plain spelling, the names that share it with no other."""
    plain = pd.Index([re.sub(r"[\W_]+", ".", DECORATION.sub("", name.casefold())) for name in names])
    shared = plain.duplicated(keep=False)
    return {key: name for key, name, twice in zip(plain, names, shared, strict=True) if key and not twice}


def _join(table: pd.DataFrame, match: Match, ids: pd.Index, noun: str) -> tuple[pd.DataFrame, list[Note]]:
    table = table.reset_index(drop=True).astype(object)
    written = table[match.column].fillna("").astype(str).str.strip()
    repeated = written.duplicated() & written.isin(written.iloc[match.rows[match.rows >= 0]])
    strangers = written[~written.index.isin(match.rows) & ~repeated & (written != "")].unique()
    findings = [
        (ids[match.respelt], "Matched {} despite other case, punctuation or suffixes.", noun, False),
        (ids[match.rows < 0], "The table has no row for {} of the data.", noun, True),
        (strangers, "The data lacks {} listed in the table.", noun, False),
        (written[repeated].unique(), "The table repeats {}; the first row of each was used.", "id", True),
    ]
    notes = [Note(f"Joined a table to {match.count:,} of {counted(len(ids), noun)} by “{match.column}”.")]
    notes += [
        Note(text.format(counted(len(items), unit)), tuple(items), warning)
        for items, text, unit, warning in findings
        if len(items)
    ]
    joined = table.drop(columns=match.column).reindex(match.rows).set_axis(ids)
    return joined.where(joined.notna() & (joined != ""), None), notes
