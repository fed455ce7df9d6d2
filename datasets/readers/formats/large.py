"""The quick way through a text file of many cells: straight to typed columns, never held as lines."""

import codecs
import csv
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from ...dataset import DataError
from ..base import names
from ..base.files import File
from ..base.reading import Journal
from ..parsing.cells import Cells
from ..parsing.grid import SEPARATORS, Grid, cells_of, split_lines
from ..parsing.numbers import GAPS, read_numbers
from ..parsing.table import Table
from ..parsing.text import check_size, tidy

LARGE_BYTES = 2_000_000
MAX_COLUMNS, MAX_TEXT_COLUMNS = 1500, 70
FIRST_ROWS, PLACES_SAMPLED, ROWS_AT_EACH, LAST_ROWS = 100, 50, 2, 10
MAX_LINE = 100_000
PLAIN_NUMBER = r"^-?(0|[1-9]\d*)([.,]\d+)?([eE][+-]?\d+)?$"
TEXT = pa.dictionary(pa.int32(), pa.string())

Finder = Callable[[Grid, Journal], Table]


def large_table(file: File, find_table: Finder, journal: Journal) -> Table | None:
    """The layout is found in a sample of the lines, and Arrow then parses the whole body.

    None unless the file is UTF-8, and no line within its body has to be skipped or filled up.
    """
    if file.size < LARGE_BYTES or journal.hints.decimal:
        return None
    check_size(file)
    trial = Journal(journal.hints, applicable={"encoding"})
    with suppress(DataError, UnicodeDecodeError, csv.Error):
        if table := _typed_table(file, find_table, trial):
            journal.notes += trial.notes
            journal.choices |= trial.choices
            journal.applicable |= trial.applicable
            return table
    return None


def _typed_table(file: File, find_table: Finder, journal: Journal) -> Table | None:
    if max(file.read(MAX_LINE).partition(b"\n")[0].count(mark) for mark in SEPARATORS.encode()) > MAX_COLUMNS:
        return None
    lines = _sample(file)
    sample = split_lines([tidy(line.decode().rstrip("\r\n")) for line in lines])
    if sample.separator not in SEPARATORS or len(sample.rows) != len(lines):
        return None
    table = find_table(sample, journal)
    top, bottom = table.cells(np.array([0, -1]))
    start = next((n for n, row in enumerate(sample.rows[:FIRST_ROWS]) if cells_of(row) == top), len(lines))
    stop = start + table.body.height
    # The sample shows all of a footer only if that is short.
    if not 0 <= len(lines) - stop < LAST_ROWS or cells_of(sample.rows[stop - 1]) != bottom:
        return None
    if footer := b"".join(lines[stop:]):  # Arrow can skip lines only at the top
        file = File(file.name, file.read().removesuffix(footer))
    return _with_whole_body(table, file, start, journal)


def _with_whole_body(table: Table, file: File, start: int, journal: Journal) -> Table | None:
    """`table`, which has only a sample, with all the lines of `file` from `start` on."""
    plain, separator = _plain_columns(table), table.body.separator
    mark = _decimal_mark(table, plain, journal)
    texts = dict.fromkeys(map(str, range(len(table.header))), TEXT)
    tries = [texts | dict.fromkeys(map(str, plain), pa.float64()), texts]  # a word may stand further down
    for types in (it for it in tries if list(it.values()).count(TEXT) <= MAX_TEXT_COLUMNS):
        with suppress(pa.ArrowInvalid), file.open() as stream:
            columns = pa.csv.read_csv(
                stream,
                pa.csv.ReadOptions(column_names=list(types), skip_rows=start),
                pa.csv.ParseOptions(delimiter=separator),
                pa.csv.ConvertOptions(column_types=types, null_values=list(GAPS), decimal_point=mark),
            ).columns
            shape = len(columns[0]), len(columns)
            freed = (columns.pop(0) for _ in types)  # each as soon as it is copied
            return replace(table, body=Cells.from_columns(freed, shape, separator))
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


def _sample(file: File) -> list[bytes]:
    """The first lines, a few from places all through the file, and the last."""
    with file.open() as stream:
        sample = list(islice(iter(partial(stream.readline, MAX_LINE), b""), FIRST_ROWS))
        for place in np.linspace(stream.tell(), file.size, PLACES_SAMPLED, endpoint=False, dtype=int):
            stream.seek(max(place, stream.tell()))
            sample += islice(iter(partial(stream.readline, MAX_LINE), b""), 1, 1 + ROWS_AT_EACH)
        stream.seek(max(file.size - MAX_LINE, stream.tell()))
        sample += deque(islice(stream, 1, None), LAST_ROWS)
    return b"".join(sample).removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)
