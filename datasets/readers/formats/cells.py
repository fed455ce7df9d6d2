"""What single-cell matrices hold besides cells and genes: empty droplets, antibody tags, guides."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...dataset import Dataset, as_text
from ...values import is_sparse, stored, totals
from ...words import counted, listed
from ..base.reading import Journal

GENES = "Gene Expression"
TYPE_COLUMNS = ("type", "feature_types")  # as Cell Ranger's files are read here, and by Scanpy
# Cell Ranger's first rule: a cell has at least a tenth of the counts at the cells' 99th percentile.
CELL_RANGE, TOP_PERCENTILE = 10, 99
MAX_EMPTY_COUNTS = 100  # EmptyDrops takes barcodes with up to this many counts to be empty
MOSTLY_EMPTY = 0.5
MIN_BARCODES, FIRST_GENES = 50, 500


def empty_droplets(data: Dataset) -> np.ndarray:
    """Which barcodes have too few counts to be cells."""
    return _are_empty(_sizes(data))


def _are_empty(sizes: np.ndarray) -> np.ndarray:
    is_empty, cutoff = sizes == 0, sizes.max() / CELL_RANGE
    # The cells are not known beforehand, so start from the fullest barcode and let the rule settle.
    while cutoff and (lower := np.percentile(sizes[sizes >= cutoff], TOP_PERCENTILE) / CELL_RANGE) < cutoff:
        cutoff = lower
    return np.asarray(is_empty | (sizes < cutoff))


def warn_if_unfiltered(data: Dataset, is_called_raw: bool, journal: Journal) -> None:
    if data.kind != "counts" or data.shape[0] < MIN_BARCODES:
        return
    if not is_sparse(data) and np.median(data.values[:, :FIRST_GENES].sum(axis=1)) > MAX_EMPTY_COUNTS:
        return  # they are bulk samples, which spares summing all genes
    sizes = _sizes(data)
    is_empty = _are_empty(sizes)
    is_raw = is_called_raw and is_empty.any() and np.median(sizes[is_empty]) <= MAX_EMPTY_COUNTS
    if is_raw or np.mean(is_empty & (sizes <= MAX_EMPTY_COUNTS)) > MOSTLY_EMPTY:
        journal.warn(
            f"The matrix is unfiltered: {is_empty.sum():,} of its {counted(len(is_empty), 'barcode')} have "
            "so few counts that they are likely to be empty droplets, not cells.",
            code="empty_droplets",
            remedy="Turn on “Drop empty droplets” on the Data page, or load the filtered matrix.",
        )


def of_one_type(data: Dataset, journal: Journal) -> Dataset:
    """Antibody tags and guides are counted on scales of their own, so they are not analysed with genes."""
    column = next((name for name in TYPE_COLUMNS if name in data.features), None)
    types = as_text(data.features[column]) if column else pd.Series()
    if GENES not in set(types):
        return data
    chosen = journal.choose("table", "Type of feature", list(types.unique()), GENES, strict=False)
    if (is_kept := (types == chosen).to_numpy()).all():
        return data
    others = listed([repr(name) for name in types[~is_kept].unique()])
    text = f"Only the features of type {chosen!r} were read, not those of {others}."
    journal.note(text, types.index[~is_kept])
    return replace(data, values=data.values[:, np.flatnonzero(is_kept)], features=data.features[is_kept])


def _sizes(data: Dataset) -> np.ndarray:
    sizes = totals(data, stored(data), 1)
    return totals(data, np.nan_to_num(stored(data)), 1) if np.isnan(sizes).any() else sizes
