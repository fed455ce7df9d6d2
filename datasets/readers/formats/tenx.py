"""10x Genomics counts: a Matrix Market file with its barcodes and features, or one HDF5 file."""

import io
import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ...dataset import DataError, Dataset, Kind
from ..base import limits, naming
from ..base.files import File
from ..base.reading import Journal
from ..layouts.assemble import assemble, ids_table
from ..parsing.grid import extent, split_lines
from ..parsing.text import read_lines
from .cells import of_one_type
from .hdf5 import check_sizes, checked_sparse, decoded

BANNER = r"(?i)%%MatrixMarket\s+matrix\s+coordinate\s+(integer|real)\s+general"
ENTRY = np.dtype([("row", np.int32), ("column", np.int32), ("value", float)])
SAMPLED_COUNTS = 100_000


def is_matrix_market(file: File) -> bool:
    return naming.is_matrix(file.name) or file.read(14) == b"%%MatrixMarket"


def companions(matrix: File, files: Sequence[File]) -> dict[str, File]:
    """The "barcodes" and "features" that go with `matrix`."""
    by_name = {file.name: file for file in files}
    return {role: by_name[name] for role, name in naming.name_lists(matrix.name, by_name).items()}


def read_matrix_market(file: File, beside: dict[str, File], journal: Journal) -> Dataset:
    if len(beside) < 2:
        raise DataError(
            "A 10x matrix has no names of its own. Load it together with barcodes.tsv and features.tsv "
            "(or genes.tsv), or load their folder."
        )
    barcodes, genes = (_name_columns(beside[part], journal) for part in ("barcodes", "features"))
    counts = _read_entries(file)
    if counts.shape == (len(genes), len(barcodes)):
        counts = counts.T
    elif counts.shape != (len(barcodes), len(genes)):
        raise DataError(
            f"The matrix is {counts.shape[0]:,} × {counts.shape[1]:,}, but there are {len(genes):,} features "
            f"and {len(barcodes):,} barcodes. Load the three files of one run."
        )
    features = ids_table(genes[:, 0], dict(zip(("symbol", "type"), genes[:, 1:].T, strict=False)))
    return _dataset(file, counts, barcodes[:, 0], features, journal)


def read_tenx_hdf5(store: Any, file: File, journal: Journal) -> Dataset:
    """Cell Ranger 3 and later write one group, "matrix"; earlier versions a group per genome."""
    groups = [name for name, node in store.items() if hasattr(node, "keys") and "barcodes" in node]
    if not groups:
        raise DataError("This HDF5 file is neither 10x counts nor AnnData. Save it as .h5ad or as a table.")
    is_recent = "features" in store[groups[0]]
    group = store[groups[0] if is_recent else journal.choose("table", "Genome", groups, groups[0])]
    if len(groups) > 1:
        journal.note(f"Of {len(groups)} genomes, {group.name[1:]!r} was read.")
    check_sizes(group)
    genes, cells = map(int, group["shape"][:])
    limits.check_shape(cells, genes, stored=group["data"].size)
    arrays = group["data"][:], group["indices"][:], group["indptr"][:]
    counts = checked_sparse(sparse.csr_array(arrays, shape=(cells, genes)))
    places = {"id": "features/id", "symbol": "features/name", "type": "features/feature_type"}
    if not is_recent:
        places = {"id": "genes", "symbol": "gene_names"}
    columns = {name: decoded(group[place][:]) for name, place in places.items() if place in group}
    features = ids_table(columns.pop("id"), columns)
    return _dataset(file, counts, decoded(group["barcodes"][:]), features, journal)


def _dataset(file: File, counts: Any, cells: np.ndarray, genes: pd.DataFrame, journal: Journal) -> Dataset:
    kind: Kind | None = "counts" if np.all(counts.data[:SAMPLED_COUNTS] % 1 == 0) else None
    data = assemble(naming.title(file.name), counts, ids_table(cells), genes, journal, kind)
    return of_one_type(data, journal)


def _name_columns(file: File, journal: Journal) -> np.ndarray:
    lines = read_lines(file, journal)
    has_commas = re.search("[,;]", lines[0]) and "\t" not in lines[0]
    grid = split_lines(lines, None if has_commas else "\t")
    width = max(map(extent, grid.rows))
    return grid.body(grid.filled_rows(), width, journal).text(range(min(width, 3)))


def _read_entries(file: File) -> Any:
    """Through NumPy, as SciPy's mmread crashes the process on some damaged files."""
    with io.TextIOWrapper(file.open(), "utf-8-sig", "replace") as stream:
        if not re.match(BANNER, stream.readline(1000).strip()):
            raise DataError("This is not a Matrix Market file as 10x writes it. Export it again.")
        sizes = next(line for line in iter(stream.readline, "") if line.strip()[:1] not in "%")
        rows, columns, stored = map(int, sizes.split())
        limits.check_shape(max(rows, columns), min(rows, columns), stored)
        entries = np.empty(0, ENTRY)
        with suppress(ValueError), warnings.catch_warnings(action="ignore"):  # a fault shows in the count
            entries = np.loadtxt(stream, ENTRY, max_rows=stored + 1, ndmin=1)
    if len(entries) != stored:
        raise DataError(f"It does not hold the {stored:,} entries that it promises. Download it again.")
    return sparse.coo_array((entries["value"], (entries["row"] - 1, entries["column"] - 1)), (rows, columns))
