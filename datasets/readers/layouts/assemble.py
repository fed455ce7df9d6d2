"""The last step of every reader: unique ids, ascending dates, the kind of values, and a Dataset."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...dataset import DataError, Dataset, Kind, sample_ids
from ..base import names
from ..base.reading import Journal, NoValues
from ..base.vendors import FRENCH_GAPS, RETURN_CODES
from ..classifier import series
from ..classifier.annotations import column_of
from ..classifier.guesses import guess_kind
from ..classifier.rows import kept_rows
from ..parsing.columns import with_numbers
from ..parsing.dates import share_of_dates
from ..parsing.numbers import GAPS

KINDS = {
    "prices": "prices",
    "returns": "returns",
    "counts": "read counts",
    "expression": "expression levels",
    "other": "other measurements",
}
LISTED_CELLS = 1000


def ids_table(ids: Any, columns: dict[str, Any] | None = None) -> pd.DataFrame:
    return pd.DataFrame(columns or {}, index=pd.Index(ids, dtype=object))


def numbered(count: int) -> np.ndarray:
    return np.arange(1, count + 1).astype(str).astype(object)


def assemble(
    name: str,
    values: Any,
    samples: pd.DataFrame,
    features: pd.DataFrame,
    journal: Journal,
    kind: Kind | None = None,
    percent: bool | None = None,
    are_genes: bool = False,
) -> Dataset:
    """`values`, samples × features, is changed in place. Give `kind` and `percent` if the file does."""
    if values.shape != (len(samples), len(features)):
        raise DataError("The values and their names differ in number. Export the data again.")
    is_sparse = sparse.issparse(values)
    values = sparse.csr_array(values, dtype=float) if is_sparse else np.asarray(values, float)
    stored = values if isinstance(values, np.ndarray) else values.data
    dated = isinstance(samples.index, pd.DatetimeIndex)
    if (dated or not journal.is_finite) and (infinite := np.isinf(stored)).any():
        stored[infinite] = np.nan
        journal.warn(f"Infinite values became gaps: {infinite.sum():,}.")
    if not stored.size or (np.isnan(stored.flat[0]) and np.isnan(stored).all()):
        raise NoValues("The table holds no numbers. Export it again with its values.")
    if dated:
        values, samples = _by_date(values, samples, journal)
        features = _typed(unique_ids(_known_columns(features), "stock", journal), journal)
    else:
        rows, columns = kept_rows(samples, features, journal)
        if not (rows.all() and columns.all()):
            values = values[np.flatnonzero(rows)][:, np.flatnonzero(columns)]
            samples, features = samples[rows], features[columns]
        samples, features = labelled(samples, features, journal)
    guess: Any = kind or guess_kind(values, features.index, dated, are_genes)
    if dated and kind != "prices":
        guess = series.kind_by_behaviour(values, samples.index, features.index, guess, journal)
    if not kind and not journal.hints.kind and guess in KINDS:
        journal.note(f"Judging by their range, the values are {KINDS[guess]}.")
    chosen = journal.choose("kind", "The values are", {**KINDS, **series.KINDS} if dated else KINDS, guess)
    if chosen in series.KINDS:
        values, kind = series.converted(values, samples.index, chosen, journal)
        return Dataset(name, values, samples.iloc[len(samples) - len(values) :], features, kind)
    in_percent = chosen == "returns" and series.in_percent(values, samples.index, percent, journal)
    data = Dataset(name, values, samples, features, chosen, percent=in_percent)
    if (chosen == "returns" or percent) and isinstance(values, np.ndarray):
        _blank_codes(data, journal)
    return data


def labelled(samples: pd.DataFrame, features: pd.DataFrame, journal: Journal) -> tuple[pd.DataFrame, ...]:
    """The tables of undated data, with unique ids, the usual names for known columns, and numbers typed."""
    samples = _typed(unique_ids(samples, "sample", journal), journal)
    _warn_of_excel_dates(features.index, journal)
    return samples, _typed(unique_ids(_known_columns(features), "gene or variable", journal), journal)


def _blank_codes(data: Dataset, journal: Journal) -> None:
    """Turn vendors' codes for a missing return into gaps. Ken French's are so usual that a note will do."""
    # In percent, a loss of 66 is no code.
    codes = [code for code in RETURN_CODES if abs(code) >= 99 or not data.percent]
    values, dates, stocks = np.asarray(data.values), sample_ids(data), data.features.index
    marked = np.isin(values, codes if data.kind == "returns" else FRENCH_GAPS)
    found = np.unique(values[marked])
    written = ", ".join(f"{code:g}".replace("-", "−") for code in found)
    cells = [f"{stocks[column]} {dates[row]}" for column, row in np.argwhere(marked.T)[:LISTED_CELLS]]
    is_usual = set(found) <= set(FRENCH_GAPS) and (data.percent or data.kind != "returns")
    text = f"Codes for a missing value ({written}) became gaps: {marked.sum():,}."
    journal.note(text, cells, warning=not is_usual, code="missing-codes")
    values[marked] = np.nan


def unique_ids(table: pd.DataFrame, noun: str, journal: Journal, is_expected: bool = False) -> pd.DataFrame:
    """Keep every row. The second X becomes X_2. That `is_expected` of the barcodes of several runs."""
    ids = np.array(table.index if table.index.inferred_type == "string" else table.index.map(str), object)
    if (is_blank := ids == "").any():
        ids[is_blank] = "unnamed"
        journal.warn(f'A {noun} without an id is called "unnamed".')
    repeated = np.flatnonzero(pd.Series(ids, dtype=object).duplicated())
    taken = set(ids) if len(repeated) else set()
    copies = {ids[position]: names.numbered(ids[position]) for position in repeated}
    for position in repeated:
        ids[position] = next(name for name in copies[ids[position]] if name not in taken)
        taken.add(ids[position])
    text = f"Each {noun} whose id repeats was kept, the later ones as id_2, id_3 and so on."
    journal.note(text, copies, warning=not is_expected)
    return table.set_axis(pd.Index(ids))


def _by_date(values: Any, samples: pd.DataFrame, journal: Journal) -> tuple[Any, pd.DataFrame]:
    if (dates := samples.index).is_monotonic_increasing:
        return values, samples
    was = "newest first" if dates.is_monotonic_decreasing else "out of order"
    journal.note(f"The dates were {was} and now ascend.")
    return values[dates.argsort()], samples.sort_index()


def _warn_of_excel_dates(ids: pd.Index, journal: Journal) -> None:
    suspects = ids[names.are_like(ids, "date-like-id")]
    if len(suspects) >= len(ids) / 2:  # numbers are the rule here, as Entrez ids are
        suspects = suspects[names.are_like(suspects, "excel-date-id")]
    is_named = names.pattern("excel-date-id").match
    dated = [name for name in suspects if is_named(name) or (len(name) > 4 and share_of_dates([name], True))]
    text = "These ids look like gene names that Excel turned into dates, as it does SEPT2 and MARCH1."
    journal.warn(f"{text} They were left as they are: export the table again with its ids as text.", dated)


def _known_columns(features: pd.DataFrame) -> pd.DataFrame:
    for column, meaning in (("symbol", "symbol"), ("name", "description"), ("sector", "sector")):
        if column not in features and (found := column_of(features, meaning)):
            features = features.rename(columns={found: column})
    return features


def _typed(table: pd.DataFrame, journal: Journal) -> pd.DataFrame:
    """Columns of text as numbers where they are, with gaps as NaN."""
    typed = with_numbers(table.loc[:, ~table.columns.duplicated()], journal)
    for heading, column in typed.items():
        if column.dtype == "category":  # cluster "3" is a name
            typed[heading] = column.astype(object)
        elif pd.api.types.is_string_dtype(column.dtype):
            gaps = {""} if names.is_named(str(heading), "id") else GAPS - {"none", "None", "-"}
            typed[heading] = column.mask(column.isin(gaps))
    return typed
