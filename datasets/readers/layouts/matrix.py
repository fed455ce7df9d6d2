"""Tables without a column of dates: expression matrices either way round, and any other measurements."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...dataset import Dataset
from ..base import names, naming
from ..base.files import File
from ..base.reading import Journal, NoValues, Orientation, Role
from ..classifier import genes, rows
from ..classifier.annotations import column_of
from ..classifier.guesses import BY_SHAPE, MAJORITY, MANY_GENES, are_dates, are_intensities, guess_orientation
from ..classifier.keys import id_column, locus_columns, partner_column
from ..classifier.roles import Columns
from ..classifier.samples import choose_samples, is_table_of_genes
from ..parsing.columns import annotation
from ..parsing.dates import read_moments
from ..parsing.layout import NO_HEADER
from ..parsing.numbers import read_numbers
from ..parsing.table import Table
from .assemble import assemble, ids_table, numbered
from .long import WAS_LONG, spread_genes
from .stocks.calendars import on_shared_dates, traits_on

MAX_MEASURED = 2000  # a wider table has its genes across, unless its ids or shape say otherwise
ORIENTATIONS = {"samples in rows": "a row per sample", "samples in columns": "a column per sample"}


@dataclass(frozen=True)
class Matrix:
    """`down` and `across` describe the rows and the columns. `corner` is the heading of the rows' ids."""

    name: str
    values: np.ndarray
    down: pd.DataFrame
    across: pd.DataFrame
    corner: str = ""
    measure: names.Term = field(default_factory=names.Term)


def read_matrix(table: Table, file: File, journal: Journal) -> Dataset:
    """Find the ids, then which way round the table lies, then each column's role; and read the values."""
    key = id_column(table, journal)
    partner = partner_column(table, key, journal)
    keys: dict[int | None, Role] = {key: "id", partner: "ticker"}
    columns = Columns(table, {column: role for column, role in keys.items() if column is not None}, journal)
    _refuse_sectors(table, len(columns.headings), journal)
    ids = _ids(table, key, journal)
    is_star = bool(names.share_named(ids[:4], "star-row")) or "ReadsPerGene" in file.name
    ids = _without(rows.summary_rows(table, ids, journal), columns, ids)
    if partner is not None:
        genes.choose_column(columns, is_long=True)
    is_known = partner is not None or (key is not None and _has_known_layout(columns, is_star))
    is_turned = is_known or _has_genes_down(columns, ids, key is not None)
    traits = list(table.trait_rows)
    if is_turned and not are_dates(pd.Index(columns.headings.values())):
        is_trait = rows.trait_ids(ids.tolist())
        traits += columns.table.cells(np.flatnonzero(is_trait))
        ids = _without(is_trait, columns, ids)
        if not is_known:
            choose_samples(columns)
    elif not is_known:
        rows.choose_features(columns)
    roles, table = columns.settle(), columns.table

    values = read_numbers(table.body, roles["values"], journal)
    about = {table.label(column): annotation(table, column) for column in roles["annotation"]}
    about |= {} if partner is None else {table.label(partner): table.text(partner)}
    down = ids_table(ids.rename(None), about)
    named = [columns.owners.get(column, table.header[column]) for column in roles["values"]]
    across = _traits(table, traits, key, journal).iloc[roles["values"]].set_axis(pd.Index(named, object))
    matrix = Matrix(table.title or file.stem, values, down, across, str(ids.name), columns.term)
    if named == [""]:
        matrix = replace(matrix, name=naming.title(file.name))
        return _read_one_sample(matrix, journal) if partner is None else _read_long(matrix, journal)
    return _as_dataset(matrix, is_turned, journal)


def _refuse_sectors(table: Table, numeric: int, journal: Journal) -> None:
    is_mostly_words = numeric < (~table.is_numeric).sum() - 1 and not journal.given_roles
    if is_mostly_words and any(names.is_named(heading, "sector") for heading in table.header):
        raise NoValues("This is a table of sectors. Load the prices first, and then this as an annotation.")


def _ids(table: Table, key: int | None, journal: Journal) -> pd.Index:
    """The rows' ids, named after their heading."""
    if key is not None:
        source = repr(table.header[key]) if table.header[key] else table.label(key)
        journal.note(f"The ids come from {source}.")
        return pd.Index(table.text(key), object, name=table.header[key])
    if locus := locus_columns(table):
        journal.note("The rows have no ids, and were named after their places on the chromosomes.")
        return pd.Index([f"{name}:{start}-{end}" for name, start, end in table.body.text(locus)], name="")
    journal.note("The rows have no ids and were numbered.")
    return pd.Index(numbered(table.body.height), name="")


def _without(dropped: np.ndarray, columns: Columns, ids: pd.Index) -> pd.Index:
    if dropped.all():
        raise NoValues("It holds only summaries, and no genes. Load the table of values that they sum up.")
    columns.drop_rows(dropped)
    return ids[~dropped] if dropped.any() else ids


def _has_known_layout(columns: Columns, is_star: bool) -> bool:
    """Whether the format says what the columns are, or they are one sample's measures; one is then chosen."""
    table, headings = columns.table, columns.headings
    are_many = len(headings) > MANY_GENES and len(set(headings.values())) == len(headings)
    if table.measure or are_many or columns.journal.hints.orientation == "samples in rows":
        return bool(table.measure)
    if genes.are_measures_of_one(headings):
        genes.choose_column(columns, is_long=False)
    elif not table.has_header and list(headings) == [len(table.header) - 1]:  # as HTSeq writes
        columns.owners = dict.fromkeys(headings, "")
    else:
        return genes.choose_strand(columns, is_star)
    return True


def _has_genes_down(columns: Columns, ids: pd.Index, has_ids: bool) -> bool:
    """Where the ids leave it open, columns that only a table of genes has count for more than the shape."""
    across = pd.Index(columns.headings.values())
    guess, reason = guess_orientation(ids, across, str(ids.name))
    if reason and not has_ids and names.share_named(across, "sample-id") < MAJORITY:
        guess, reason = "samples in rows", BY_SHAPE
    is_open = (guess, reason) == ("samples in rows", BY_SHAPE) and len(across) <= MAX_MEASURED
    if locus_columns(columns.table) or (is_open and is_table_of_genes(columns, ids)):
        guess, reason = "samples in columns", "its columns"
    return _is_turned(guess, reason, columns.journal)


def _is_turned(guess: Orientation, reason: str, journal: Journal) -> bool:
    """Whether there is a column per sample. A `guess` without a `reason` is certain, and needs no note."""
    if reason and not journal.hints.orientation:
        journal.note(f"Judging by {reason}, the table has {ORIENTATIONS[guess]}.")
    return bool(journal.choose("orientation", "The table has", ORIENTATIONS, guess) == "samples in columns")


def _traits(table: Table, trait_rows: list[list[str]], key: int | None, journal: Journal) -> pd.DataFrame:
    """A row for each column of `table`, with what the rows of traits say of it."""
    corner = 0 if key is None or table.measure else key
    traits = {cells[corner] or "trait": cells[: len(table.header)] for cells in trait_rows}
    journal.note("Rows that describe the columns were kept as annotations, not analysed as values.", traits)
    return ids_table(table.header, traits)


def _read_long(matrix: Matrix, journal: Journal) -> Dataset:
    """A single column of values. The last column of `down` tells apart the rows of one id."""
    journal.note(WAS_LONG)
    frame, down, across = spread_genes(matrix.values[:, 0], matrix.down, journal)
    return oriented(replace(matrix, values=frame.to_numpy(copy=True), down=down, across=across), journal)


def _read_one_sample(matrix: Matrix, journal: Journal) -> Dataset:
    journal.forget(NO_HEADER)
    journal.note("The file holds one sample, which is named after it or its folder.")
    data = _as_dataset(replace(matrix, across=ids_table([matrix.name])), True, journal)
    lengths = column_of(data.features.select_dtypes("number"), "effective-length")
    if data.kind != "counts" or not lengths:
        return data
    return replace(data, lengths=data.features[[lengths]].to_numpy(float).T)


def oriented(matrix: Matrix, journal: Journal, stated: Orientation | None = None) -> Dataset:
    """For a matrix whose orientation is still open. `stated`: the one that its file implies, if any."""
    guess, reason = guess_orientation(matrix.down.index, matrix.across.index, matrix.corner)
    is_of_genes = matrix.measure.is_wanted and matrix.measure.meanings.isdisjoint({"everyday", "readout"})
    if is_of_genes and not names.is_named(matrix.corner, "sample"):
        stated = "samples in columns"
    if stated and reason:
        guess, reason = stated, ""
    return _as_dataset(matrix, _is_turned(guess, reason, journal), journal)


def _as_dataset(matrix: Matrix, is_turned: bool, journal: Journal) -> Dataset:
    """Of the kind that its measure has. An intensity's zeros become gaps."""
    values, samples, features = matrix.values, matrix.down, matrix.across
    if is_turned:
        values, samples, features = values.T, features, samples
    are_genes = "gene" in matrix.measure.meanings
    is_dated = not are_genes and are_dates(samples.index)
    if is_dated and not (moments := read_moments(samples.index, journal)).hasnans:
        frame = on_shared_dates(pd.DataFrame(values, moments), journal)
        samples = traits_on(frame.index, samples.set_axis(moments))
        return assemble(matrix.name, frame.to_numpy(copy=True), samples, features, journal)
    ids, measure, kind = features.index, matrix.measure, matrix.measure.kind
    is_intensity = "intensity" in measure.meanings if kind else are_intensities(values, ids, matrix.corner)
    if is_intensity and journal.hints.kind in (None, "expression"):
        kind = "expression"
        if (undetected := values == 0).any():
            values = np.where(undetected, np.nan, values)
            text = f'In intensities 0 means "not detected", so the zeros became gaps: {undetected.sum():,}.'
            journal.warn(text, ids[undetected.any(axis=0)], "not_detected")
    are_genes = are_genes or measure.is_wanted or (is_turned and names.is_named(matrix.corner, "gene"))
    return assemble(matrix.name, values, samples, features, journal, kind, are_genes=are_genes)
