"""From prices, or returns as written, to returns at one frequency and without gaps."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..dataset import DataError, Dataset, Note, sample_ids
from ..words import counted, whole_percent
from . import cleaning

if TYPE_CHECKING:
    from .steps import Preparation

PERIODS = {"daily": "D", "weekly": "W", "monthly": "M"}
# A 3-for-2 split moves the log price by 0.41, and few real days move it this far.
SPLIT_JUMP = 0.35
SPLITS_LEFT_IN = "splits-left-in"


def frequencies(data: Dataset) -> list[str | None]:
    """The frequencies that `data` can be brought to, its own first; None where that has no name."""
    dates = data.samples.index
    if not isinstance(dates, pd.DatetimeIndex) or len(dates) < 2:
        return [None]
    days = (dates[1:] - dates[:-1]).median() / pd.Timedelta(days=1)
    if days < 0.9:
        return [None, *PERIODS]
    longest = {"daily": 4, "weekly": 10, "monthly": 45}
    return [name for name in PERIODS if days <= longest[name]] or [None]


def reachable_frequency(data: Dataset, wanted: str | None) -> str | None:
    reachable = frequencies(data)
    return wanted if wanted in reachable else reachable[0]


def to_returns(data: Dataset, steps: Preparation) -> Dataset:
    """Take the resolved `steps` on prices or returns. Splits and compounding are handled in logs."""
    data = replace(data, values=data.to_frame().to_numpy(float))
    priced = data.kind == "prices"
    compounding = steps.frequency != frequencies(data)[0]
    in_logs = priced or compounding or steps.log_returns or steps.set_aside_splits
    if data.percent and not priced:
        note = Note("Divided the returns by 100: they were written in percent.")
        data = data.with_notes(note, values=data.values / 100, percent=False)
    if priced:
        data = cleaning.blank(data, data.values <= 0, "zero and negative prices")
    elif in_logs:
        data = cleaning.blank(data, data.values <= -1, "losses of 100 % or more (are they in percent?)")
    data = cleaning.keep_covered(_drop_closed_days(data), steps.min_coverage or 0)

    if priced:
        data = _price_returns(data, steps)
    elif in_logs:
        notes = [Note("Turned the returns into log returns.")] if steps.log_returns else []
        data = data.with_notes(*notes, values=np.log1p(data.values))
        data = _handle_splits(data, steps) if steps.set_aside_splits else data
    if compounding and steps.frequency:
        data = _compound(data, steps.frequency, steps.exclude)
    else:
        data = cleaning.exclude(data, steps.exclude)
    if in_logs and not steps.log_returns:
        data = replace(data, values=np.expm1(data.values))
    return cleaning.fill_gaps(_remove_market(data) if steps.remove_market else data)


def _drop_closed_days(data: Dataset) -> Dataset:
    """One exchange's holiday, or one coin's weekend, must not become a gap in every other stock."""
    present = ~np.isnan(data.values)
    listed = np.logical_or.accumulate(present) & np.logical_or.accumulate(present[::-1])[::-1]
    trading = present.sum(axis=1) / np.maximum(listed.sum(axis=1), 1)
    closed = (2 * trading < np.median(trading)) | (trading == 0)
    return cleaning.drop_samples(data, closed, "on which most stocks have no value")


def _price_returns(data: Dataset, steps: Preparation) -> Dataset:
    if data.shape[0] <= cleaning.MIN_SAMPLES:
        raise DataError("Returns need prices on at least three dates. Widen the dates, or bring more data.")
    logs = np.log(data.to_frame())
    moves = (logs - logs.ffill().shift()).to_numpy()[1:]
    style = "log" if steps.log_returns else "simple"
    note = Note(f"Turned {len(logs):,} prices of each stock into {len(moves):,} {style} returns.")
    data = data.with_notes(note, values=moves, samples=data.samples[1:], kind="returns", unadjusted=False)
    data = _handle_splits(data, steps)

    # The move across a gap is known and its timing is not, so each date in the gap gets an equal part.
    row = logs.notna().mul(np.arange(len(logs)), axis=0).where(logs.notna())
    spans = (row.bfill() - row.ffill().shift()).to_numpy()[1:]
    if not (bridged := (spans > 1) & np.isnan(moves)).any():
        return data
    text = (
        f"Bridged {counted(bridged.sum(), 'missing price')}: the move across each gap is shared equally "
        "among its dates, which understates the variance there."
    )
    note = Note(text, tuple(data.features.index[bridged.any(axis=0)]), warning=True)
    return data.with_notes(note, values=data.to_frame().bfill().to_numpy() / spans)


def _handle_splits(data: Dataset, steps: Preparation) -> Dataset:
    dates, tickers = sample_ids(data), data.features.index
    jumps = (np.abs(data.values) > SPLIT_JUMP) & ~dates.isin(steps.exclude)[:, None]
    if not jumps.any():
        return data
    items = tuple(
        f"{tickers[column]} {dates[row]} {whole_percent(np.expm1(data.values[row, column]), '+')}"
        for column, row in np.argwhere(jumps.T)
    )
    share = np.square(data.values[jumps]).sum() / np.nansum(np.square(data.values))
    fall, rise = (whole_percent(np.expm1(jump), "+") for jump in (-SPLIT_JUMP, SPLIT_JUMP))
    found = (
        f"{counted(len(items), 'move')} beyond {fall} or {rise} in "
        f"{counted(jumps.any(axis=0).sum(), 'stock')}, with {whole_percent(share)} of the squared returns"
    )
    if not steps.set_aside_splits:
        text = f"Suspected splits are still in the data: {found}."
        return data.with_notes(Note(text, items, warning=True, code=SPLITS_LEFT_IN))
    note = Note(f"Set suspected splits to a return of 0: {found}. Some may be real jumps.", items)
    return data.with_notes(note, values=np.where(jumps, 0.0, data.values))


def _compound(data: Dataset, frequency: str, excluded: tuple[str, ...]) -> Dataset:
    """An excluded date takes its whole period along, so that the rest are of one length."""
    periods = data.samples.index.tz_localize(None).to_period(PERIODS[frequency])
    last = ~periods.duplicated(keep="last")
    if last.sum() < cleaning.MIN_SAMPLES:
        raise DataError(f"These dates give only one {frequency} return. Widen them, or use shorter periods.")
    data = cleaning.fill_gaps(data)
    sums = data.to_frame().groupby(periods).sum().to_numpy()
    text = (
        f"Compounded {len(periods):,} returns into {len(sums):,} {frequency} ones, each dated by its last "
        "day. The first and last period may be incomplete."
    )
    struck = periods[last].isin(periods[sample_ids(data).isin(excluded)])
    data = data.with_notes(Note(text), values=sums, samples=data.samples[last])
    return cleaning.drop_samples(data, struck, "whose period holds a date that you excluded")


def _remove_market(data: Dataset) -> Dataset:
    """Regress each stock on the mean of all, over the dates on which it has a return."""
    if data.shape[1] < 2:
        raise DataError("One stock is its own market. Add stocks, or leave the market in.")
    returns = data.to_frame()
    centred = returns - returns.mean()
    market = returns.notna().mul(returns.mean(axis=1), axis=0).where(returns.notna())
    swings = market - market.mean()
    betas = ((centred * swings).sum() / (swings**2).sum()).fillna(0)
    share = (swings**2 * betas**2).sum().sum() / ((centred**2).sum().sum() or 1)
    text = (
        f"Removed the market, each stock's regression on the mean return of all. It held "
        f"{whole_percent(share)} of the variance, and every share shown is of what remains."
    )
    return data.with_notes(Note(text), values=(returns - market * betas).to_numpy())
