"""Each theme of stocks as a basket, and what it would have earned over the dates that chose it."""

import numpy as np
import pandas as pd

from tighten.covariance.scaling import scaling_of
from tighten.datasets.dataset import is_dated, sample_ids
from tighten.datasets.preparation.steps import earned
from tighten.datasets.words import counted, listed, whole_percent

from . import tables
from .analysis import Analysis
from .themes import NamedTheme

UNIVERSE = "All stocks, equally weighted"
WEIGHT = "Weight in basket"
YEAR = pd.Timedelta(days=365.25)


def weights(analysis: Analysis, theme: NamedTheme) -> pd.Series:
    """By id, summing to 1. A member weighs what its return does in the theme's score.

    One that moves against the rest weighs nothing. Sold short, it could bring the sum near 0, and scaling
    that to 100 % would make up any leverage at all.
    """
    settings, values = analysis.settings, analysis.values_of(theme.members)
    standardised = settings.scale or settings.estimator == "kendall"
    loadings = theme.loadings
    if loadings @ np.abs(loadings) < 0:  # an unrotated component has either sign
        loadings = -loadings
    held = np.maximum(loadings, 0) * scaling_of(values.to_numpy(), settings.center, standardised).weights
    return pd.Series(held / held.sum(), values.columns)


def weight_table(analysis: Analysis, theme: NamedTheme | None = None) -> pd.DataFrame:
    each = [
        weights(analysis, it).sort_values(ascending=False, kind="stable")
        for it in tables.chosen_themes(analysis, theme)
    ]
    return tables.described(analysis, pd.concat(each).to_frame(WEIGHT), fully=True)


def stock_returns(analysis: Analysis) -> pd.DataFrame:
    """Dates × stocks: the simple returns that a holder got, however they were prepared for the fit."""

    source, steps, ids = analysis.problem.source, analysis.settings.preparation, analysis.data.features.index
    return analysis.remember("earned", lambda: earned(source, steps).reindex(columns=ids))


def returns(analysis: Analysis) -> pd.DataFrame:
    """Dates × the baskets and then the universe, each brought back to its weights on every date."""
    return analysis.remember(("baskets", analysis.identity, *analysis.names), lambda: _returns(analysis))


def _returns(analysis: Analysis) -> pd.DataFrame:
    stocks = stock_returns(analysis)
    held = {theme.name: weights(analysis, theme) for theme in analysis.themes}
    held[UNIVERSE] = pd.Series(1.0, stocks.columns)
    return pd.DataFrame({name: _earned_by(basket, stocks) for name, basket in held.items()})


def can_compound(analysis: Analysis) -> bool:
    """No basket loses more than everything. Where one seems to, the returns are in other units."""
    return not (returns(analysis) < -1).any(axis=None)


def _earned_by(basket: pd.Series, stocks: pd.DataFrame) -> pd.Series:
    """While a stock has no return, as before its listing, the others share its weight."""
    members = stocks[basket.index]
    return (members.fillna(0) @ basket / (members.notna() @ basket)).astype(float).fillna(0)


def compounded(simple: pd.DataFrame) -> pd.DataFrame:
    return (1 + simple).cumprod() - 1


def cumulative_table(analysis: Analysis) -> pd.DataFrame:
    table = compounded(returns(analysis))
    return table.rename_axis(table.index.name or "Date")


def performance_table(analysis: Analysis) -> pd.DataFrame:
    """A row for each basket and the universe. Figures by the year need dates, and a rate needs a year."""
    simple = returns(analysis)
    value = 1 + compounded(simple)
    columns = {"Return, in-sample": value.iloc[-1] - 1}
    if is_dated(analysis.data):
        dates = simple.index
        periods_a_year = (len(dates) - 1) * (YEAR / (dates[-1] - dates[0]))
        if len(dates) >= round(periods_a_year):
            columns["Return a year"] = value.iloc[-1] ** (periods_a_year / len(dates)) - 1
        columns["Volatility a year"] = simple.std() * np.sqrt(periods_a_year)
    columns["Worst fall"] = (value / value.cummax().clip(lower=1) - 1).min()
    return pd.DataFrame(columns).rename_axis("Theme")


def finding(analysis: Analysis, theme: NamedTheme | None = None) -> str:
    totals = cumulative_table(analysis).iloc[-1]
    own = totals[[it.name for it in tables.chosen_themes(analysis, theme)]]
    said = totals.map(lambda total: whole_percent(total, "+"))
    if len(own) == 1:
        baskets = f"the basket returned {said[own.index[0]]}"
    else:
        worst, best = own.idxmin(), own.idxmax()
        baskets = f"the baskets returned from {said[worst]} ({worst}) to {said[best]} ({best})"
    return f"In-sample, {baskets}, and all stocks {said[UNIVERSE]}."


def method(analysis: Analysis, theme: NamedTheme | None = None) -> str:
    settings, source = analysis.settings, analysis.problem.source
    standardised = settings.scale or settings.estimator == "kendall"
    sentences = [
        "In-sample: the baskets were chosen from these same dates, so this is no backtest.",
        f"A member weighs by its loading{' over its volatility' if standardised else ''}.",
        "Simple returns are compounded, back to the same weights on every date, and without costs.",
        "Dividends count only if the data hold them, and splits are treated as in the fit.",
    ]
    table = weight_table(analysis, theme)
    if unheld := analysis.labels[table.index[table[WEIGHT] == 0]].tolist():
        sentences.append(f"Not held, for moving against the rest: {listed(unheld)}.")
    if settings.preparation.remove_market:
        sentences.append("The market was removed to find the themes, but is in these returns.")
    if excluded := sample_ids(source).isin(settings.preparation.exclude).sum():
        sentences.append(f"The returns leave out the {counted(excluded, 'date')} that you excluded.")
    return " ".join(sentences)
