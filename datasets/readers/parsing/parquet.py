"""Parquet files, measured before their text is written out."""

from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from ..base import limits
from ..base.files import File
from ..base.reading import Journal, NoValues
from .cells import Cells, cell_text
from .table import Table

PARQUET_SIGNATURE = b"PAR1"
BATCH_BYTES = 64_000_000
BATCH_CELLS = 300_000


def parquet_table(file: File, journal: Journal) -> Table:
    """The stored columns with their types, those of a pandas index first."""
    from pyarrow import parquet

    with pa.OSFile(str(file.content)) if isinstance(file.content, Path) else file.open() as stream:
        source = parquet.ParquetFile(stream)
        about, schema = source.metadata, source.schema_arrow
        limits.check_shape(about.num_rows, about.num_columns)
        limits.check_unpacked(sum(about.row_group(n).total_byte_size for n in range(about.num_row_groups)))
        nested = [field.name for field in schema if pa.types.is_nested(field.type)]
        journal.note("Columns of lists or records were left out.", nested)
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        flat = sorted((name for name in schema.names if name not in nested), key=lambda it: it not in index)
        names = list(Counter(flat).elements())  # columns of one name are read together
        if not names or not about.num_rows:
            raise NoValues("The table is empty. Give one with rows and columns of values.")
        coded = _coded_columns(source)
        source = parquet.ParquetFile(stream, metadata=about, read_dictionary=coded, pre_buffer=False)
        cells = Cells.from_columns(_columns(source, list(dict.fromkeys(names))), (about.num_rows, len(names)))
    lengths = pc.binary_length(cells.texts).to_numpy()
    limits.check_text(lengths[cells.codes[:, ~cells.is_number]].sum(), cells.codes.size)
    return Table(["" if name.startswith("__index_level_") else cell_text(name) for name in names], cells)


def _columns(source: Any, names: list[str]) -> Iterator[pa.ChunkedArray]:
    """A few are decoded at a time, while those before are in use, so that Arrow reuses its memory."""
    step = BATCH_CELLS // source.metadata.num_rows + pa.cpu_count()
    with ThreadPoolExecutor(1) as decoder:
        for table in decoder.map(source.read, (names[at : at + step] for at in range(0, len(names), step))):
            yield from table.columns


def _coded_columns(source: Any) -> list[int]:
    """The columns of text that can be read without writing out their repeats. The others are measured."""
    about, coded, size = source.metadata, [], 0
    for position, column in enumerate(source.schema):
        if "BYTE_ARRAY" not in column.physical_type:
            continue
        if column.max_repetition_level or column.path != column.name:  # within a list or a record
            continue
        chunks = [about.row_group(group).column(position) for group in range(about.num_row_groups)]
        if column.physical_type == "FIXED_LEN_BYTE_ARRAY":
            size += column.length * about.num_rows
        elif any(encoding.startswith("DELTA") for chunk in chunks for encoding in chunk.encodings):
            # No one text is longer than its whole chunk.
            rows = max(1, BATCH_BYTES // max(chunk.total_uncompressed_size for chunk in chunks))
            for batch in source.iter_batches(rows, columns=[column.name]):
                limits.check_text(size := size + batch.nbytes, about.num_rows * about.num_columns)
        elif column.logical_type.type != "DECIMAL":
            coded.append(position)
    limits.check_text(size, about.num_rows * about.num_columns)
    return coded
