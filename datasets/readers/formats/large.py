"""The quick way through a text file of many cells: straight to typed columns, never held as lines."""

import codecs
import csv
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...dataset import DataError
from ..base import names
from ..base.files import File
from ..base.reading import Journal
from ..layouts.stocks.headers import find_stock_table
from ..parsing.cells import Cells
from ..parsing.grid import SEPARATORS, cells_of, split_lines
from ..parsing.layout import find_table
from ..parsing.numbers import GAPS, read_numbers
from ..parsing.table import Table
from ..parsing.text import check_size, tidy

LARGE_BYTES = 2_000_000
MAX_COLUMNS, MAX_TEXT_COLUMNS = 1500, 70
FIRST_ROWS, PLACES_SAMPLED, ROWS_AT_EACH = 100, 50, 2
MAX_LINE = 100_000
PLAIN_NUMBER = r"^-?(0|[1-9]\d*)([.,]\d+)?([eE][+-]?\d+)?$"
TEXT = pa.dictionary(pa.int32(), pa.string())


def large_table(file: File, journal: Journal) -> Table | None:
    """None unless the file is UTF-8 with only comments above its header; the ordinary way reads any other."""
    if file.size < LARGE_BYTES or journal.hints.decimal:
        return None
    check_size(file)
    trial = Journal(journal.hints, applicable={"encoding"})
    with suppress(DataError, UnicodeDecodeError, csv.Error):
        if table := _typed_table(file, trial):
            journal.notes += trial.notes
            journal.choices |= trial.choices
            journal.applicable |= trial.applicable
            return table
    return None


def _typed_table(file: File, journal: Journal) -> Table | None:
    from pyarrow import csv

    if max(file.read(MAX_LINE).partition(b"\n")[0].count(mark) for mark in SEPARATORS.encode()) > MAX_COLUMNS:
        return None
    sample = split_lines(lines := _sample(file))
    if sample.separator not in SEPARATORS or find_stock_table(sample, journal):
        return None
    table = find_table(sample, journal)
    skipped = next((n for n, line in enumerate(lines[:FIRST_ROWS]) if line[:1] != "#"), 0) + table.has_header
    # Arrow reads every line from there on, so none may have been taken for a title or a remark.
    if table.body.height != len(lines) - skipped or table.cells(range(1))[0] != cells_of(
        sample.rows[skipped]
    ):
        return None
    plain = _plain_columns(table)
    mark = _decimal_mark(table, plain, journal)
    texts = dict.fromkeys(map(str, range(len(table.header))), TEXT)
    tries = [texts | dict.fromkeys(map(str, plain), pa.float64()), texts]  # a word may stand further down
    for types in (it for it in tries if list(it.values()).count(TEXT) <= MAX_TEXT_COLUMNS):
        with suppress(pa.ArrowInvalid), file.open() as stream:
            columns = csv.read_csv(
                stream,
                csv.ReadOptions(column_names=list(types), skip_rows=skipped),
                csv.ParseOptions(delimiter=sample.separator),
                csv.ConvertOptions(column_types=types, null_values=list(GAPS), decimal_point=mark),
            ).columns
            shape = len(columns[0]), len(columns)
            freed = (columns.pop(0) for _ in types)  # each as soon as it is copied
            return replace(table, body=Cells.from_columns(freed, shape, sample.separator))
    return None


def _plain_columns(table: Table) -> list[int]:
    """Those that hold bare measurements, rather than ids, dates or words."""
    cells = pa.chunked_array(table.sample.blocks(range(len(table.header))))
    fits = pc.or_(pc.match_substring_regex(cells, PLAIN_NUMBER), pc.is_in(cells, pa.array(GAPS)))
    plain = np.flatnonzero(fits.to_numpy().reshape(table.sample.height, -1).all(axis=0)).tolist()
    return [c for c in plain if c and not names.is_named(table.header[c], "id stock-id date stock-date")]


def _decimal_mark(table: Table, plain: list[int], journal: Journal) -> str:
    """As the sample shows it. A number further down with the other mark ends the quick way."""
    fractions = read_numbers(table.sample, plain, journal) % 1 if plain else np.zeros(0)
    if choice := journal.choices.get("decimal"):
        return str(choice.chosen)
    return "," if table.body.separator == ";" and not (fractions > 0).any() else "."


def _sample(file: File) -> list[str]:
    """The first lines, and a few from places all through the file."""
    with file.open() as stream:
        sample = list(islice(iter(partial(stream.readline, MAX_LINE), b""), FIRST_ROWS))
        for place in np.linspace(stream.tell(), file.size, PLACES_SAMPLED, endpoint=False, dtype=int):
            stream.seek(max(place, stream.tell()))
            sample += islice(iter(partial(stream.readline, MAX_LINE), b""), 1, 1 + ROWS_AT_EACH)
    return tidy(b"".join(sample).removeprefix(codecs.BOM_UTF8).decode()).splitlines()
