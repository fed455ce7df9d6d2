"""Tables without a column of dates: expression matrices either way round, and any other measurements."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..dataset import Dataset, Kind
from . import names
from .assemble import assemble, ids_table
from .dates import read_dates, share_of_dates
from .files import File
from .grid import Grid, cells_of
from .guesses import MANY_GENES, guess_orientation
from .long import pivot
from .numbers import read_numbers
from .reading import Journal, NoValues, Orientation, Role
from .layout import Table

ORIENTATIONS = {"samples in rows": "a row per sample", "samples in columns": "a column per sample"}
# What HTSeq, STAR and spreadsheets append to the genes.
SUMMARY_ROW = r"__[a-z_]+|N_(unmapped|multimapping|noFeature|ambiguous)|(?i:(grand )?totals?:?|sum)"


def read_matrix(table: Table, file: File, journal: Journal) -> Dataset:
    key = _id_column(table, journal)
    columns = table.settle_roles(_guess_roles(table, key), journal)
    has_sectors = any(names.is_named(heading, r"\w*sector") for heading in table.header[:20])
    if has_sectors and len(columns["values"]) < len(columns["annotation"]) and not journal.hints.roles:
        raise NoValues("This is a table of sectors. Load the prices first, and then this as an annotation.")
    ids = numbered(len(table.body.rows)) if key is None else table.text(key)
    is_summary = np.array([bool(re.fullmatch(SUMMARY_ROW, name)) for name in ids])
    if is_summary.any() and not is_summary.all():
        journal.note("Rows of totals were left out.", ids[is_summary])
        rows = [row for row, drop in zip(table.body.rows, is_summary, strict=True) if not drop]
        table, ids = replace(table, body=Grid(rows, table.body.separator)), ids[~is_summary]
    annotations = [table.label(column) for column in columns["annotation"]]
    journal.note("Columns kept as annotations, not analysed as values.", annotations)
    down = ids_table(ids, dict(zip(annotations, table.body.text(columns["annotation"]).T, strict=True)))
    corner = "" if key is None else table.header[key]
    if key is not None and _is_one_measure(table, columns["values"]):
        return _read_one_measure(table, columns["values"], down, corner, file, journal)
    journal.note(
        "The rows have no ids and were numbered."
        if key is None
        else f"The ids come from {table.label(key)!r}."
    )
    traits = {cells[key or 0]: cells for cells in map(cells_of, table.trait_rows)}
    journal.note("Rows of words were kept as annotations, not analysed as values.", traits)
    across = ids_table(table.header, traits).iloc[columns["values"]]
    values = read_numbers(table.body, columns["values"], journal)
    stated: Orientation | None = "samples in rows" if key is None else None
    return oriented(file.stem, values, down, across, journal, corner, stated)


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
        down = down.set_axis(dates)
    return assemble(name, values, down, across, journal)


def _are_dates(ids: pd.Index) -> bool:
    return share_of_dates(list(ids[:1])) == 1 and share_of_dates(list(ids[:500])) == 1


def _id_column(table: Table, journal: Journal) -> int | None:
    if (given := table.given("id", journal)) is not None:
        return given
    taken = journal.hints.roles or {}
    free = [c for c in range(len(table.header)) if taken.get(table.label(c), "id") == "id"]
    leading = [column for column in free[:5] if table.filled(column)]
    if len(leading) > 1 and not table.is_numeric[leading[1]] and _counts_rows(table, leading[0]):
        leading = leading[1:] + leading[:1]
    for column in leading:
        cells = table.filled(column)
        if not table.is_numeric[column]:
            if len(set(cells)) > len(cells) / 2 or names.is_named(
                table.header[column], f"{names.GENE}|{names.SAMPLE}"
            ):
                return column
        elif names.is_named(table.header[column], names.ID) or (
            column == free[0] and _are_codes(table, column)
        ):
            return column
    words = (column for column in free if not table.is_numeric[column])
    return next((column for column in words if len(set(table.sample[:, column])) == len(table.sample)), None)


def _counts_rows(table: Table, column: int) -> bool:
    first = [cells_of(row)[column] for row in table.body.rows[:3]]
    return first in (["0", "1", "2"], ["1", "2", "3"]) and not names.is_named(
        table.header[column], names.GENE
    )


def _are_codes(table: Table, column: int) -> bool:
    """Whole numbers that never repeat, unlike their neighbours: Entrez ids under any heading."""
    if not all(cell.isdigit() for cell in table.filled(column)):
        return False
    cells = pd.Index(table.text(column))
    if not cells.is_unique:
        return False
    ascending = len(cells) >= 10 and pd.to_numeric(cells, errors="coerce").is_monotonic_increasing
    neighbours = range(column + 1, min(column + 4, len(table.header)))
    unlike = not any(all(map(str.isdigit, table.filled(other))) for other in neighbours)
    alone = len(cells) >= 200 and all(
        pd.Index(table.text(c)).nunique() < 0.9 * len(cells) for c in neighbours
    )
    return ascending or (unlike and len(cells) >= 10) or alone or names.share_like(cells, r"0\d") > 0


def _guess_roles(table: Table, key: int | None) -> list[Role]:
    about_genes = any(names.is_named(name, f"{names.GENE}|chr|effectivelength") for name in table.header[:10])
    not_values = [names.GENE, "(sample|patient|subject)?id", names.LABEL]
    not_values += [names.GENE_DETAIL] * about_genes + [names.TRAIT] * (len(table.header) > MANY_GENES)
    pattern = "|".join(not_values)
    roles: list[Role] = []
    for column, name in enumerate(table.header):
        if column == key:
            roles.append("id")
        elif names.is_named(name, r"|unnamed\d+") and (table.is_numeric[column] or not name):
            roles.append("ignored")
        elif name == "y" and len(table.header) < 10:  # x, y and z are measurements
            roles.append("values" if table.is_numeric[column] else "annotation")
        else:
            roles.append(
                "values" if table.is_numeric[column] and not names.is_named(name, pattern) else "annotation"
            )
    return roles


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
