"""Which way round a matrix lies, and what kind of values it holds."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...dataset import Kind
from ...symbols import share_of_symbols
from ..base import names
from ..base.reading import Orientation
from ..base.vendors import FRENCH_GAPS
from ..parsing.dates import share_of_dates

MANY_GENES = 100
BY_SHAPE = "the shape"
# Shares of ids that look like genes: enough to overrule a heading, and enough where nothing else tells.
MOST_IDS, SOME_IDS = 0.5, 0.03
MAJORITY = 0.5
# Of dated values: the shares of falls that make them returns, and the sizes that no return has.
MANY_FALLS, SOME_FALLS = 0.25, 0.05
MAX_PERCENT, MAX_FRACTION = 50, 1
WHOLE_COUNTS = 0.3  # Salmon and RSEM share some reads among genes, so not all of their counts are whole
MIN_INTENSITY = 1000  # a typical one; spectral counts and logarithms stay far below


def sample_of(values: Any) -> np.ndarray:
    """Up to about 20,000 of the values, leaving out gaps and zeros."""
    if isinstance(values, np.ndarray):
        rows = max(1, len(values) // 200)
        sample = values[::rows, :: max(1, values.size // rows // 20_000)].ravel()
    else:
        sample = values.data[:: max(1, values.nnz // 20_000)]
    return sample[np.isfinite(sample) & (sample != 0)]


def share_of_genes(ids: Iterable[str]) -> float:
    """By the look of the ids, or by how many are human or mouse symbols."""
    listed = ids.tolist() if isinstance(ids, pd.Index) else list(ids)
    by_look = names.share_named(listed, "gene-id")
    is_settled = by_look >= MOST_IDS or names.share_named(listed, "sample-id") == 1  # S1 needs no looking up
    return by_look if is_settled else max(by_look, share_of_symbols(listed))


def are_dates(ids: pd.Index) -> bool:
    return share_of_dates(list(ids[:1])) == 1 and share_of_dates(list(ids[:500])) == 1


def guess_orientation(rows: pd.Index, columns: pd.Index, corner: str) -> tuple[Orientation, str]:
    """The orientation and the reason for it. `corner` is the heading of the row ids."""
    if are_dates(rows) or are_dates(columns):
        return "samples in rows" if are_dates(rows) else "samples in columns", ""
    down, across = (share_of_genes(ids) - names.share_named(ids, "sample-id") for ids in (rows, columns))
    genes_down = down - across
    by_ids: Orientation = "samples in columns" if genes_down > 0 else "samples in rows"
    names_genes = names.is_named(corner, "gene")
    if abs(genes_down) >= MOST_IDS and not (names_genes and across < 0):
        return by_ids, "the ids"
    if names_genes:
        return "samples in columns", f"the heading {corner!r}"
    if names.is_named(corner, "sample"):
        return "samples in rows", f"the heading {corner!r}"
    if abs(genes_down) >= SOME_IDS:
        return by_ids, "the ids"
    # Samples are mostly numbered, and other variables named in words.
    fewest_genes = MANY_GENES if names.share_like(columns, r".*\d") > MAJORITY else 10 * MANY_GENES
    is_tall = len(rows) > len(columns) and len(rows) >= fewest_genes
    return "samples in columns" if is_tall else "samples in rows", BY_SHAPE


def guess_kind(values: Any, features: pd.Index, dated: bool, are_genes: bool) -> Kind:
    sample = sample_of(values)
    sample = sample[~np.isin(sample, FRENCH_GAPS)]
    if not sample.size:
        return "other"
    are_genes = are_genes or _are_genes(features, dated)
    if dated and not are_genes:
        falls, size = np.mean(sample < 0), np.median(np.abs(sample))
        if falls > MANY_FALLS:
            return "returns" if size < MAX_PERCENT else "other"
        return "returns" if falls > SOME_FALLS and size < MAX_FRACTION else "prices"
    if not are_genes and len(features) < MANY_GENES:
        return "other"
    are_counts = sample.min() > 0 and np.mean(sample == np.round(sample)) > WHOLE_COUNTS
    return "counts" if are_counts and names.share_named(features, "probe-id") < MAJORITY else "expression"


def _are_genes(features: pd.Index, dated: bool) -> bool:
    if not dated:
        return share_of_genes(features) >= SOME_IDS
    # Tickers have no digits, which spares looking them up among the symbols.
    could_be_symbols = names.share_like(features, r"[A-Z].*\d") > MAJORITY
    share = share_of_genes(features) if could_be_symbols else names.share_named(features, "gene-id")
    return share >= MOST_IDS


def are_intensities(values: np.ndarray, features: pd.Index, corner: str) -> bool:
    """Whether these are large values of proteins, as a mass spectrometer gives, under whatever headings."""
    if not names.is_named(corner, "protein") and names.share_named(features, "protein-id") < MAJORITY:
        return False
    sample = sample_of(values)
    return bool(sample.size and np.median(sample) > MIN_INTENSITY)
