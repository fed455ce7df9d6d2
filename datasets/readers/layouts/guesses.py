"""Which way round a matrix lies, and what kind of values it holds."""

from typing import Any

import numpy as np
import pandas as pd

from ...dataset import Kind
from ..base import names, tools
from ..base.reading import Orientation

MANY_GENES = 100
BY_SHAPE = "the shape"
SMALLEST_INTENSITY = 1000  # a typical one; spectral counts and logarithms stay far below
FRENCH_GAPS = (-99.99, -999)


def sample_of(values: Any) -> np.ndarray:
    """Up to about 200,000 of the values, leaving out gaps and zeros."""
    if isinstance(values, np.ndarray):
        rows = max(1, len(values) // 400)
        sample = values[::rows, :: max(1, values.size // rows // 200_000)].ravel()
    else:
        sample = values.data[:: max(1, values.nnz // 200_000)]
    return sample[np.isfinite(sample) & (sample != 0)]


def guess_orientation(rows: pd.Index, columns: pd.Index, corner: str) -> tuple[Orientation, str]:
    """The orientation and the reason for it. `corner` is the heading of the row ids."""
    genes_down = _gene_likeness(rows) - _gene_likeness(columns)
    if abs(genes_down) >= 0.5:
        return "samples in columns" if genes_down > 0 else "samples in rows", "the ids"
    if names.is_named(corner, names.GENE):
        return "samples in columns", f"the heading {corner!r}"
    if names.is_named(corner, names.SAMPLE):
        return "samples in rows", f"the heading {corner!r}"
    if abs(genes_down) >= 0.03:
        return "samples in columns" if genes_down > 0 else "samples in rows", "the ids"
    # Samples are mostly numbered, and other variables named in words.
    fewest_genes = MANY_GENES if names.share_like(columns, r".*\d") > 0.5 else 10 * MANY_GENES
    is_tall = len(rows) > len(columns) and len(rows) >= fewest_genes
    return "samples in columns" if is_tall else "samples in rows", BY_SHAPE


def guess_kind(values: Any, features: pd.Index, dated: bool, are_genes: bool) -> Kind:
    sample = sample_of(values)
    sample = sample[~np.isin(sample, FRENCH_GAPS)]
    if not sample.size:
        return "other"
    are_genes = are_genes or names.share_like(features, names.GENE_ID) >= (0.5 if dated else 0.03)
    if dated and not are_genes:
        falls, size = np.mean(sample < 0), np.median(np.abs(sample))
        if falls > 0.25:
            return "returns" if size < 50 else "other"
        return "returns" if falls > 0.05 and size < 1 else "prices"
    # Salmon and RSEM share some reads among genes, so not all of their counts are whole.
    are_counts = sample.min() > 0 and np.mean(sample == np.round(sample)) > 0.3
    if not are_genes and len(features) < MANY_GENES:
        return "other"
    return "counts" if are_counts and names.share_like(features, names.PROBE_ID) < 0.5 else "expression"


def are_intensities(values: np.ndarray, features: pd.Index, corner: str) -> bool:
    """Whether these are large values of proteins, as a mass spectrometer gives, under whatever headings."""
    if not names.is_named(corner, names.PROTEIN) and names.share_like(features, tools.PROTEIN_ID) < 0.5:
        return False
    sample = sample_of(values)
    return bool(sample.size and np.median(sample) > SMALLEST_INTENSITY)


def _gene_likeness(ids: pd.Index) -> float:
    return names.share_like(ids, names.GENE_ID) - names.share_like(ids, names.SAMPLE_ID)
