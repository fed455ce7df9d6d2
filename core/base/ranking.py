"""Choosing the largest scores, with ties broken by position, so that every processor chooses alike.

NumPy's partial sorts order equal values differently with different vector instructions. Sums that are equal
on paper also differ in their last digits, so scores within rounding of each other count as tied.
"""

import numpy as np

DOUBLE_ROUNDING, SINGLE_ROUNDING = 1e-12, 4e-6  # relative


def largest(scores: np.ndarray, count: int, rounding: float = DOUBLE_ROUNDING) -> np.ndarray:
    """The sorted positions of the `count` largest scores, along the last axis; of tied ones, the first."""
    ranked = scores.copy()
    ranked.partition(-count)
    # Of one row it is a scalar, on which arithmetic is far quicker.
    cutoff = ranked[-count] if scores.ndim == 1 else ranked[..., -count, None]
    chosen = scores >= _moved(cutoff, -rounding)
    if np.count_nonzero(chosen) > count * cutoff.size:
        certain = scores > _moved(cutoff, rounding)
        tied = chosen & ~certain
        places = count - np.count_nonzero(certain, axis=-1, keepdims=True)
        chosen = certain | (tied & (np.cumsum(tied, axis=-1) <= places))
    if scores.ndim == 1:
        return chosen.nonzero()[0]
    return np.flatnonzero(chosen).reshape(*scores.shape[:-1], count) % scores.shape[-1]


def descending(scores: np.ndarray, rounding: float = DOUBLE_ROUNDING) -> np.ndarray:
    """The positions of all the scores, largest first; of tied ones, the first."""
    order = (-scores).argsort(kind="stable")
    ordered = scores[order]
    is_lower = ordered[1:] < _moved(ordered[:-1], -rounding)
    if is_lower.all():
        return order
    levels = np.cumsum(np.concatenate([[False], is_lower]))
    return order[np.lexsort((order, levels))]


def _moved(values: np.ndarray, share: float) -> np.ndarray:
    """Up or down by this `share` of their size. Infinities stay as they are."""
    return values * (1 + share * np.sign(values))
