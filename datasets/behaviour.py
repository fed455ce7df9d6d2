"""How dated series behave over time, whatever their headings say. Each fact is that of the typical series."""

from functools import cached_property

import numpy as np
import pandas as pd

JUDGED_ROWS, JUDGED_COLUMNS, MIN_ROWS = 2000, 50, 8
EARLY_ROWS = 15
STEADY = 0.6  # the mean square of the steps over that of the values, which is 2 for returns
ROUGH = 0.3  # a typical step, as a share of the level, that no price has
NEAR_ONE = (0.05, 0.3)  # how far a typical gross return may be from 1: for calm series, and for wild ones
FIRST_MOVES = 4  # a series starts at a value if it is within so many typical moves of it
MOST_SERIES = 0.7  # the others may have been cut short at their start
VOLATILITY_SPREAD = 0.35  # the standard deviation of log volatility among stocks
NEARLY_WHOLE = 0.06  # the error, in cents, that rounding a logarithm to six decimals leaves
MAX_QUOTE, NEARLY_ALL = 500, 0.95  # the cents of a higher price are lost in its rounded log


def dates_per_year(dates: pd.Index) -> float:
    years = (dates[-1] - dates[0]) / pd.Timedelta(days=365)
    return float((len(dates) - 1) / years) if years else 1.0


class Behaviour:
    """Facts about the start of some of the series that are long enough, and go both up and down.

    values: dates × series, with NaN for gaps. dates: ascending.
    """

    def __init__(self, values: np.ndarray, dates: pd.Index) -> None:
        frame = pd.DataFrame(values[:JUDGED_ROWS, :: values.shape[1] // JUDGED_COLUMNS + 1])
        steps = frame.diff()
        judged = (frame.count() >= MIN_ROWS) & (steps.max() > 0) & (steps.min() < 0)
        self.frame, self._steps = frame.loc[:, judged], steps.loc[:, judged]
        self.per_year = dates_per_year(dates[:JUDGED_ROWS])

    @cached_property
    def levels(self) -> pd.Series:
        """The typical size of each series."""
        return self.frame.abs().median()

    @cached_property
    def starts(self) -> pd.Series:
        """The first value of each series."""
        return self.frame.bfill().iloc[0]

    @cached_property
    def volatilities(self) -> pd.Series:
        """The standard deviation of each series' change over a year, in its own unit."""
        return self._steps.abs().mean() * np.sqrt(np.pi / 2 * self.per_year)

    @cached_property
    def early_moves(self) -> pd.Series:
        """The size of each series' first steps. Later ones may have grown with its level."""
        return self._steps[:EARLY_ROWS].abs().mean()

    @cached_property
    def memory(self) -> float:
        """The correlation of each value with the one before: near 1 for levels, and near 0 for returns."""
        centred = self.frame - self.frame.mean()
        return float(((centred * centred.shift()).sum() / (centred**2).sum()).median())

    def is_steady(self, base: float = 0) -> bool:
        """Whether the steps are small beside the distance from `base`."""
        return bool(((self._steps**2).mean() / ((self.frame - base) ** 2).mean()).median() < STEADY)

    @cached_property
    def cross_zero(self) -> bool:
        """Whether most series fall below zero in their ordinary course, and not as a code for a gap does."""
        steps = self.frame.abs().diff().abs().median() / self.levels
        return bool(((self.frame.min() < 0) & (steps > ROUGH)).mean() > 0.5)

    def starts_at(self, value: float) -> bool:
        distances = (self.starts - value).abs()
        return bool((distances <= FIRST_MOVES * self.early_moves).mean() >= MOST_SERIES)

    @cached_property
    def gross_base(self) -> int:
        """1 or 100, if every series hovers about it; or else 0."""
        if (self.frame.to_numpy() < 0).any():
            return 0
        levels, spreads = self.frame.median(), 2 * self.frame.std()
        fits = {base: (levels / base - 1).abs() < (spreads / base).clip(*NEAR_ONE) for base in (1, 100)}
        return next((base for base, fit in fits.items() if fit.all()), 0)

    @cached_property
    def elasticity(self) -> tuple[float, float]:
        """How volatility grows with the level, 1 for prices and 0 for rates; and its standard error."""
        if len(self.levels) < 3 or not self.levels.all() or self.levels.max() < 2 * self.levels.min():
            return 0, np.inf
        logs = np.log(self.levels)
        error = VOLATILITY_SPREAD / np.linalg.norm(logs - logs.mean())
        return float(np.polyfit(logs, np.log(self.volatilities), 1)[0]), float(error)

    def have_decimals(self, count: int) -> bool:
        """Whether most values are written with at least `count` decimals."""
        scaled = self.frame.stack().dropna() * 10.0 ** (count - 1)
        return bool(((scaled - scaled.round()).abs() > NEARLY_WHOLE).mean() > MOST_SERIES)

    @cached_property
    def log_base(self) -> float:
        """e or 10, if that to the power of nearly every value is a whole number of cents; or else 0."""
        logs = self.frame.stack().dropna().drop_duplicates()
        for base in (np.e, 10):
            cents = 100 * base ** logs[logs.between(0, np.log(MAX_QUOTE) / np.log(base))]
            if (
                len(cents) >= EARLY_ROWS
                and ((cents - cents.round()).abs() < NEARLY_WHOLE).mean() > NEARLY_ALL
            ):
                return base
        return 0
