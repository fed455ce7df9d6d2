"""Parquet files as grids."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ..base import limits
from ..base.files import File
from ..base.reading import Journal
from .grid import Grid, as_cells, grid_of

PARQUET_SIGNATURE = b"PAR1"
BATCH_ROWS = 250_000
BATCH_BYTES = 64_000_000


def parquet_grid(file: File, journal: Journal) -> Grid:
    from pyarrow import parquet

    fields = parquet_fields(file, journal)
    with file.open() as stream:
        table = parquet.ParquetFile(stream).read(list(dict.fromkeys(fields)), use_threads=False)
    columns = sorted(range(table.num_columns), key=lambda column: fields.index(table.field(column).name))
    return grid_of(headings_of([table.field(c).name for c in columns]), [table.column(c) for c in columns])


def parquet_fields(file: File, journal: Journal) -> list[str]:
    """The names of the columns to read, once their size is known to be within the limits."""
    from pyarrow import parquet

    with file.open() as stream:
        source = parquet.ParquetFile(stream)
        about, schema = source.metadata, source.schema_arrow
        limits.check_shape(about.num_rows, about.num_columns)
        limits.check_unpacked(sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)))
        size = 0
        for part in _text_sizes(source, partial(parquet.ParquetFile, stream)):
            size += part
            limits.check_text(size, about.num_rows * about.num_columns)
    nested = [field.name for field in schema if pa.types.is_nested(field.type)]
    journal.note("Columns of lists or records were left out.", nested)
    index = (schema.pandas_metadata or {}).get("index_columns", [])  # pandas stores it last
    return sorted((name for name in schema.names if name not in nested), key=lambda name: name not in index)


def headings_of(fields: Sequence[str]) -> list[str]:
    return [re.sub(r"^__index_level_\d+__$", "", field) for field in fields]


def parquet_batches(file: File, fields: Sequence[str]) -> Iterator[list[pa.Array]]:
    """The cells of these columns, a stretch of rows at a time."""
    from pyarrow import parquet

    with file.open() as stream:
        for batch in parquet.ParquetFile(stream).iter_batches(BATCH_ROWS, columns=fields, use_threads=False):
            yield [as_cells(batch.column(field)) for field in fields]


def _text_sizes(source: Any, reopen: Any) -> Iterator[int]:
    """The bytes of text in the file, bit by bit, without writing out what it stores only once."""
    about = source.metadata
    for position, column in enumerate(source.schema):
        if column.max_repetition_level or column.path != column.name:  # nested, and left out
            continue
        if column.physical_type == "FIXED_LEN_BYTE_ARRAY":
            yield column.length * about.num_rows
        if column.physical_type != "BYTE_ARRAY" or column.logical_type.type == "DECIMAL":
            continue
        chunks = [about.row_group(group).column(position) for group in range(about.num_row_groups)]
        if any(encoding.startswith("DELTA") for chunk in chunks for encoding in chunk.encodings):
            # This cannot be read as a dictionary; but no one text is longer than its whole chunk.
            rows = max(1, BATCH_BYTES // max(chunk.total_uncompressed_size for chunk in chunks))
            yield from (batch.nbytes for batch in source.iter_batches(rows, columns=[column.name]))
            continue
        for batch in reopen(read_dictionary=[position]).iter_batches(BATCH_ROWS, columns=[column.name]):
            for cells in batch.columns:
                yield pc.sum(pc.binary_length(cells.dictionary).take(cells.indices)).as_py() or 0
