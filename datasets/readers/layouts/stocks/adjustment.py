"""Bringing a vendor's measure to a price or a return that can be used: signs and factors."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ....dataset import Dataset
from ....words import listed
from ...base import names, vendors
from ...base.reading import Journal
from ...classifier.blocks import PLAIN
from ...classifier.roles import Columns

Reader = Callable[[str, Journal], pd.DataFrame]  # gives the dates × stocks table of a measure


def _factors(columns: Columns) -> list[str]:
    """The measures that adjust the chosen one."""
    is_price = columns.term.kind == "prices" or columns.measure == PLAIN
    if "adjusted" in columns.term.meanings or not is_price:
        return []
    found = [name for name in columns.blocks if names.is_named(name, "factor")]
    # A running factor holds all the splits that a day's own factor does.
    if any(names.is_named(name, "divisor") for name in found):
        return [name for name in found if names.is_named(name, "divisor multiplier")]
    return found


def adjusted(columns: Columns, read: Reader) -> pd.DataFrame:
    """The table that `read` gives for the chosen measure, with signs and factors applied."""
    journal = columns.journal
    values = read(columns.measure, journal)
    if "signed-quote" in columns.term.meanings and (values < 0).any(axis=None):
        journal.note("A minus sign marks the middle of bid and ask, and was taken off the prices.")
        values = values.abs()
    for name in _factors(columns):
        factor = read(name, Journal(journal.hints)).reindex_like(values)  # its notes would be the same
        logs = np.log(factor.where(factor > 0)).sort_index()
        values = values * np.exp(_adjustment(name, logs, values)).reindex(values.index)
    return values


def _adjustment(name: str, logs: pd.DataFrame, prices: pd.DataFrame) -> pd.DataFrame:
    """What to add to the log prices, from the `logs` of the factor called `name`."""
    level = logs.ffill().bfill().fillna(0)
    if names.is_named(name, "divisor"):
        return -level
    if names.is_named(name, "multiplier"):
        return level
    # Others give a running factor or each split's own, either way up, or have applied it already.
    since = logs.fillna(0).cumsum() - logs.sum()
    readings = (sign * it for sign, it in ((0, level), (1, level), (-1, level), (1, since), (-1, since)))
    written = np.log(prices.where(prices > 0)).sort_index()
    return min(readings, key=lambda added: ((written + added).ffill().diff() ** 2).sum().sum())


def with_vendor_facts(data: Dataset, columns: Columns, file_name: str) -> Dataset:
    """Say whether `data` allows for splits."""
    factors, meanings, journal = _factors(columns), columns.term.meanings, columns.journal
    by_factor = any(not names.is_named(name, "multiplier") for name in factors)
    by_vendor = bool(names.pattern("adjusted-file").fullmatch(file_name))
    if is_adjusted := by_factor or "adjusted" in meanings or by_vendor:
        text = f"The prices were adjusted by {listed(factors)}." if factors else "The values are adjusted."
        journal.note(text, code=vendors.ADJUSTED)
    elif data.kind == "prices":
        journal.note("The file does not show these prices to be adjusted.", code=vendors.MAYBE_UNADJUSTED)
    return data.with_notes(unadjusted=data.kind == "prices" and not is_adjusted and "unadjusted" in meanings)
