"""Counts and raw intensities, brought to a scale on which variances compare."""

import numpy as np

from ..dataset import DataError, Dataset, Note
from ..values import is_sparse, spread, stored, totals, with_stored
from ..words import counted
from .cleaning import drop_samples

# No logarithm of a measurement comes near this, and raw intensities pass it easily.
RAW_ABOVE = 100


def is_raw(data: Dataset) -> bool:
    """Whether these are counts, or expression values that are not yet on a log scale."""
    if data.kind != "expression":
        return data.kind == "counts"
    entries = stored(data)
    sample = entries[:: entries.size // 200_000 + 1]
    if not (finite := np.isfinite(sample)).any():
        return False
    low, high = np.quantile(sample[finite], [0.001, 0.999])
    # Subtracting a background leaves some negative intensities; differences are as negative as positive.
    return bool(high > max(RAW_ABOVE, -3 * low))


def normalise(data: Dataset) -> Dataset:
    """Scale each sample to the median total, so that sequencing depth is not the first component."""
    if (stored(data) < 0).any():
        raise DataError("Negative values have no library size: they are not counts. Turn normalising off.")
    sizes = totals(data, np.nan_to_num(stored(data)), 1)
    data = drop_samples(data, sizes == 0, "without any counts", warning=True)
    factors, note = library_factors(sizes[sizes > 0])
    return with_stored(data, stored(data) * spread(data, factors, 1), note)


def library_factors(sizes: np.ndarray) -> tuple[np.ndarray, Note]:
    """What samples with these totals are multiplied by, and the note that says so."""
    target = np.median(sizes)
    text = (
        f"Scaled each sample to the median library size, {target:,.0f}; "
        f"they ran from {sizes.min():,.0f} to {sizes.max():,.0f}."
    )
    return target / sizes, Note(text)


def take_log(data: Dataset) -> Dataset:
    """log₂ x where every value is positive; otherwise, and for counts, log₂(1 + x), which keeps zeros."""
    entries = stored(data)
    if not is_sparse(data) and data.kind != "counts" and not (entries <= 0).any():
        return with_stored(data, np.log2(entries), Note("Took log₂ of every value."))
    if (negative := entries < 0).any():
        text = f"Raised {counted(negative.sum(), 'negative value')} to 0, to take the logarithm."
        concerned = tuple(data.features.index[totals(data, negative, 0) > 0])
        data, entries = data.with_notes(Note(text, concerned, warning=True)), np.maximum(entries, 0)
    logs = np.log1p(entries)
    logs /= np.log(2)
    return with_stored(data, logs, Note("Took log₂(1 + x) of every value."))
