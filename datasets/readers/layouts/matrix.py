"""Tables without a column of dates: expression matrices either way round, and any other measurements."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...dataset import Dataset, Kind
from ..base import names
from ..base.files import File
from ..base.reading import Journal, NoValues, Orientation
from ..parsing.dates import read_dates, share_of_dates
from ..parsing.grid import cells_of
from ..parsing.layout import Table
from ..parsing.numbers import read_numbers
from .assemble import assemble, ids_table
from .guesses import guess_orientation
from .long import pivot
from .roles import guess_roles, id_column

ORIENTATIONS = {"samples in rows": "a row per sample", "samples in columns": "a column per sample"}
# What HTSeq, STAR and spreadsheets append to the genes.
SUMMARY_ROW = re.compile(r"__[a-z_]+|N_(unmapped|multimapping|noFeature|ambiguous)|(?i:(grand )?totals?|sum)")


def read_matrix(table: Table, file: File, journal: Journal) -> Dataset:
    key = id_column(table, journal)
    columns = table.settle_roles(guess_roles(table, key), journal)
    has_sectors = any(names.is_named(heading, names.SECTOR) for heading in table.header[:20])
    if has_sectors and len(columns["values"]) < len(columns["annotation"]) and not journal.hints.roles:
        raise NoValues("This is a table of sectors. Load the prices first, and then this as an annotation.")
    if key is None:
        ids, corner = numbered(len(table.body.rows)), ""
        journal.note("The rows have no ids and were numbered.")
    else:
        ids, corner = table.text(key), table.header[key]
        journal.note(f"The ids come from {repr(corner) if corner else table.label(key)}.")
    is_summary = np.array([bool(SUMMARY_ROW.fullmatch(name)) for name in ids])
    if is_summary.any() and not is_summary.all():
        journal.note("Rows of totals were left out.", ids[is_summary])
        table, ids = table.without(is_summary), ids[~is_summary]
    down = ids_table(ids, table.annotations(columns["annotation"], journal))
    if key is not None and _is_one_measure(table, columns["values"]):
        return _read_one_measure(table, columns["values"], down, corner, file, journal)
    traits = {
        cells[key or 0] or "trait": cells[: len(table.header)] for cells in map(cells_of, table.trait_rows)
    }
    journal.note("Rows of words were kept as annotations, not analysed as values.", traits)
    across = ids_table(table.header, traits).iloc[columns["values"]]
    values = read_numbers(table.body, columns["values"], journal)
    is_plain = key is None and names.share_like(across.index, names.SAMPLE_ID) < 0.5
    return oriented(file.stem, values, down, across, journal, corner, "samples in rows" if is_plain else None)


def numbered(count: int) -> np.ndarray:
    return np.arange(1, count + 1).astype(str).astype(object)


def oriented(
    name: str,
    values: Any,
    down: pd.DataFrame,
    across: pd.DataFrame,
    journal: Journal,
    corner: str = "",
    stated: Orientation | None = None,
) -> Dataset:
    """A Dataset of a matrix as it lies in the file, with tables about its rows and its columns."""
    if _are_dates(across.index) or _are_dates(down.index):
        stated = "samples in rows" if _are_dates(down.index) else "samples in columns"
    guess, reason = (stated, "") if stated else guess_orientation(down.index, across.index, corner)
    orientation = journal.choose("orientation", "The table has", ORIENTATIONS, guess)
    if reason and not journal.hints.orientation:
        journal.note(f"Judging by {reason}, the table has {ORIENTATIONS[orientation]}.")
    if orientation == "samples in columns":
        values, down, across = values.T, across, down
    if _are_dates(down.index) and not (dates := read_dates(down.index, journal)).hasnans:
        return assemble(name, values, down.set_axis(dates), across, journal)
    are_genes = orientation == "samples in columns" and names.is_named(corner, names.GENE)
    return assemble(name, values, down, across, journal, are_genes=are_genes)


def _are_dates(ids: pd.Index) -> bool:
    return share_of_dates(list(ids[:1])) == 1 and share_of_dates(list(ids[:500])) == 1


def _is_one_measure(table: Table, columns: list[int]) -> bool:
    """Are the columns ways to measure one sample, as in Salmon's quant.sf, rather than samples?"""
    measures = f"{names.COUNT_FIELDS}|{names.ABUNDANCE_FIELDS}"
    if len(columns) == 1 and table.header[columns[0]] == "column 2":
        return True
    return len(columns) < 5 and all(names.is_named(table.header[column], measures) for column in columns)


def _read_one_measure(
    table: Table, columns: list[int], down: pd.DataFrame, corner: str, file: File, journal: Journal
) -> Dataset:
    options = {table.header[column]: column for column in columns}
    counts = [name for name in options if names.is_named(name, names.COUNT_FIELDS)]
    chosen = journal.choose("value_column", "Column to analyse", list(options), [*counts, *options][0])
    journal.note(f"The values come from {chosen!r}.")
    values = read_numbers(table.body, [options[chosen]], journal)
    kind: Kind | None = "counts" if chosen in counts else None
    others = [name for name in down if down[name].nunique() <= len(down) / 2]
    if others and down.index.nunique() <= len(down) / 2:  # a row for each gene in each sample
        other = max(
            others,
            key=lambda name: (names.is_named(name, f"{names.SAMPLE}|{names.GENE}"), down[name].nunique()),
        )
        matrix, rows, across = pivot(down.index, down[other], values[:, 0], journal)
        return oriented(file.stem, matrix, ids_table(rows), ids_table(across), journal, corner)
    is_generic = file.stem.lower() in ("quant", "quant.genes", "abundance") and file.folder
    sample = file.folder.rpartition("/")[2] if is_generic else file.stem
    journal.note("The file holds one sample, which is named after it.")
    return assemble(sample, values.T, ids_table([sample]), down, journal, kind)
