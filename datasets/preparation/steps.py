"""From data as it was read to the finite matrix that is analysed. Every step leaves a Note."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

from tighten.base.checks import DAY, SWITCH, TEXTS, check_fields, number, one_of, whole_number

from ..dataset import DataError, Dataset, Domain, sample_ids
from . import cleaning, expression, returns

SWITCHES = ("log_returns", "set_aside_splits", "remove_market", "normalise", "log")
RULES = {
    **dict.fromkeys(SWITCHES, SWITCH.or_none()),
    "frequency": one_of(*returns.PERIODS).or_none(),
    "start": DAY.or_none(),
    "end": DAY.or_none(),
    "min_coverage": number(0, 1).or_none(),
    "top_variable": whole_number().or_none(),
    "exclude": TEXTS.or_none(),
}


@dataclass(frozen=True)
class Preparation:
    """The steps to take. None means "as fits the data"; a step that does not fit its kind is passed over.

    log_returns: log returns rather than simple ones. By default for prices; returns stay as written.
    frequency: "daily", "weekly" or "monthly"; returns are compounded. By default as recorded.
    start, end: the first and last date kept, as "2020-01-31". By default, where most columns have values.
    min_coverage: the share of its values that a stock or gene must have, to be kept. By default 90%, or
        less where hardly any has as much.
    set_aside_splits: set log returns beyond ±0.35 to 0. By default for prices known to be unadjusted.
    remove_market: subtract from each stock its regression on the mean return of all.
    normalise: scale each sample to the median total. By default for counts.
    log: take log₂. By default for counts and raw intensities.
    top_variable: keep this many columns, those of largest variance. By default all.
    exclude: the ids of samples to leave out; for returns, their dates.
    """

    log_returns: bool | None = None
    frequency: str | None = None
    start: str | None = None
    end: str | None = None
    min_coverage: float | None = None
    set_aside_splits: bool | None = None
    remove_market: bool = False
    normalise: bool | None = None
    log: bool | None = None
    top_variable: int | None = None
    exclude: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if isinstance(self.exclude, Iterator):
            object.__setattr__(self, "exclude", tuple(self.exclude))
        check_fields(self, RULES, DataError)
        for step in fields(self):
            if getattr(self, step.name) is None:
                object.__setattr__(self, step.name, step.default)

    def resolved(self, data: Dataset) -> Preparation:
        """These steps as they are taken on `data`. Dates and frequency stay None where it has none."""
        stocks = data.domain is Domain.STOCKS
        start, end = cleaning.usual_window(data)
        return replace(
            self,
            log_returns=stocks and _or(self.log_returns, data.kind == "prices"),
            frequency=returns.reachable_frequency(data, self.frequency) if stocks else None,
            start=start and (self.start or start),
            end=end and (self.end or end),
            min_coverage=cleaning.usual_coverage(data) if self.min_coverage is None else self.min_coverage,
            set_aside_splits=stocks and _or(self.set_aside_splits, data.unadjusted),
            remove_market=stocks and self.remove_market,
            normalise=not stocks and _or(self.normalise, data.kind == "counts"),
            log=not stocks and _or(self.log, expression.is_raw(data)),
            top_variable=min(self.top_variable or data.shape[1], data.shape[1]),
        )


def apply(data: Dataset, preparation: Preparation) -> Dataset:
    """`data` after these steps: finite, and sparse if it was. Centring and scaling belong to the fit."""
    if data.shape[0] < cleaning.MIN_SAMPLES or not data.shape[1]:
        raise DataError("A variance needs at least two samples. Check which way round the table was read.")
    steps = preparation.resolved(data)
    data = cleaning.keep_window(cleaning.blank_infinities(data), steps.start, steps.end)
    if data.domain is Domain.STOCKS:
        data = returns.to_returns(data, steps)
    else:
        data = cleaning.exclude(data, steps.exclude)
        data = cleaning.keep_covered(cleaning.drop_empty_samples(data), steps.min_coverage or 0)
        if steps.normalise:
            data = expression.normalise(data)
        if steps.log:
            data = expression.take_log(data)
        if data.kind == "counts" and (steps.normalise or steps.log):
            data = replace(data, kind="expression")
        data = cleaning.fill_gaps(data)
    return cleaning.keep_variable(data, steps.top_variable or data.shape[1])


def prepare(data: Dataset, **steps: Any) -> Dataset:
    """`data` ready for `tighten.fit`: returns from prices, logs from counts, and no gaps.

    The steps are log_returns, frequency, start, end, min_coverage, set_aside_splits, remove_market,
    normalise, log, top_variable and exclude. Those not given are chosen to fit the data, and the
    result's `notes` say what was done.
    """
    if not isinstance(data, Dataset):
        raise DataError(f"prepare takes a Dataset, not a {type(data).__name__}. Get one from load or read.")
    known = [step.name for step in fields(Preparation)]
    if unknown := sorted(steps.keys() - set(known)):
        raise DataError(f"There is no step called {unknown[0]!r}. Choose from {', '.join(known)}.")
    asked = Preparation(**steps)
    taken = asked.resolved(data)
    for name in (*SWITCHES, "frequency", "start", "end"):
        if (value := getattr(asked, name)) and value != getattr(taken, name):
            raise DataError(f"{name}={value!r} does not fit this data's kind or dates. Leave it out.")
    if strangers := sorted(set(asked.exclude) - set(sample_ids(data))):
        raise DataError(f"There is no sample {strangers[0]!r} to exclude. The ids are in data.samples.")
    return apply(data, asked)


def _or(choice: bool | None, default: bool) -> bool:
    return default if choice is None else choice
