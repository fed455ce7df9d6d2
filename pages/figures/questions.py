"""A name's neighbours, exposures and values; a portfolio's risk; the themes of a list."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from tighten.datasets.dataset import is_dated

from ..analysis.analysis import Analysis
from ..analysis.factors import MARKET
from ..analysis.gene_list import GeneList
from ..analysis.neighbours import CORRELATION, Profile, cumulative_returns
from ..analysis.portfolio import Portfolio
from ..wording.lookup import decimal
from ..wording.portfolio import fine_share
from .samples import variable_by_trait, variable_over_time
from .style import BLUE, GREY, named_axis, plain, quick_figure, theme_colour, translucent

MAX_NEIGHBOURS = 10
ROW_HEIGHT = 26
GRID = translucent(GREY, 0.2)
PALE = translucent(GREY, 0.5)
MARGIN = {"l": 8, "r": 8, "t": 8, "b": 8}
LEGEND = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}


def neighbour_bars(analysis: Analysis, found: Profile, narrow: bool = False) -> go.Figure:
    """Each in the colour of its theme."""
    rows = found.neighbours[:MAX_NEIGHBOURS]
    labels, companies = analysis.labels[rows.index], rows.get("Name", pd.Series("", rows.index)).fillna("")
    names = (
        labels
        if narrow
        else [f"{it} · {name}" if name else it for it, name in zip(labels, companies, strict=True)]
    )
    hover = [f"{name}: {theme}" for name, theme in zip(names, rows["Theme"].fillna("no theme"), strict=True)]
    values = rows[CORRELATION].to_numpy()
    return _bars(names, values, map(decimal, values), _colours(analysis, rows["Theme"]), hover)


def exposure_bars(analysis: Analysis, found: Profile) -> go.Figure:
    names, values = found.exposures.index.tolist(), found.exposures.to_numpy()
    return _bars(names, values, map(decimal, values), _colours(analysis, names), names)


def risk_bars(analysis: Analysis, found: Portfolio) -> go.Figure:
    colours = pd.Series([GREY, *map(theme_colour, range(len(analysis.themes))), PALE], found.risk.index)
    risk, labels = found.ranked_risk, analysis.problem.source.labels
    hover = [
        f"{name}: "
        + ", ".join(f"{labels[id]} {100 * part:z.1f} %" for id, part in found.behind(name).items())
        for name in risk.index
    ]
    return _bars(risk.index, risk.to_numpy(), map(fine_share, risk), colours[risk.index].tolist(), hover)


def list_bars(analysis: Analysis, found: GeneList) -> go.Figure:
    themes, outside = found.themes, int(found.genes["Theme"].isna().sum())
    names, counts = [*themes.index, "No theme"], np.array([*themes["In it"], outside])
    hover = [f"{name}: {expected:.1f} by chance" for name, expected in themes["By chance"].items()]
    return _bars(
        names, counts, map(str, counts), [*_colours(analysis, themes.index), PALE], [*hover, "No theme"]
    )


def _colours(analysis: Analysis, names: Iterable[Any]) -> list[str]:
    colours = {MARKET: GREY} | {theme.name: theme_colour(theme.number) for theme in analysis.themes}
    return [colours.get(name, PALE) for name in names]


def _bars(
    names: Iterable[str],
    values: np.ndarray,
    texts: Iterable[str],
    colours: Sequence[str],
    hover: Iterable[str],
) -> go.Figure:
    """Level bars with their figures beside them, and so without a scale."""
    rows = list(range(len(values)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": values.tolist(),
        "y": rows,
        "marker": {"color": list(colours)},
        "hovertext": [plain(text) for text in hover],
        "hoverinfo": "text",
    }
    # To the right of the axis even for a negative bar, where no figure can run into a name.
    figures = {
        "type": "scatter",
        "mode": "text",
        "x": np.maximum(values, 0).tolist(),
        "y": rows,
        "text": [f" {text}" for text in texts],
        "textposition": "middle right",
        "hoverinfo": "skip",
        "cliponaxis": False,
    }
    lowest, highest = float(values.min(initial=0)), float(values.max(initial=0))
    span = highest - lowest or 1
    return quick_figure(
        [bars, figures],
        24 + ROW_HEIGHT * len(rows),
        margin=MARGIN | {"r": 50},
        showlegend=False,
        bargap=0.25,
        xaxis={"range": [lowest - 0.02 * span, highest + 0.02 * span], "visible": False, "fixedrange": True},
        yaxis=rows_axis(names, len(rows)),
    )


def rows_axis(names: Iterable[str], count: int) -> dict[str, Any]:
    return named_axis(names, range=[count - 0.5, -0.5], automargin=True, fixedrange=True)


def variable_values(analysis: Analysis, found: Profile, trait: pd.Series | None = None) -> go.Figure:
    """Over time, or across the samples by `trait`. A stock is drawn with its theme and the market."""
    if (growth := cumulative_returns(analysis, found)) is None:
        if analysis.data.is_time_series:
            return variable_over_time(analysis, found.position)
        return variable_by_trait(analysis, found.position, trait)
    own = theme_colour(found.theme.number + 1) if found.theme else BLUE
    looks = [{"color": own}, {"color": GREY, "dash": "dot"}, {"color": theme_colour(found.nearest.number)}]
    dates = growth.index.astype(str).tolist() if is_dated(analysis.data) else list(range(1, len(growth) + 1))
    lines = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": dates,
            "y": (100 * column).round(2).tolist(),
            "line": {"width": 2, **look},
            "name": plain(name),
            "hovertemplate": "%{y:+.1f} %",
        }
        for (name, column), look in zip(growth.items(), looks, strict=False)
    ]
    up = {
        "title": {"text": "Cumulative return"},
        "ticksuffix": " % ",
        "gridcolor": GRID,
        "zerolinecolor": PALE,
    }
    return quick_figure(
        lines,
        320,
        margin=MARGIN | {"t": 30},
        legend=LEGEND,
        hovermode="x",
        xaxis={"showgrid": False, "automargin": True},
        yaxis=up | {"automargin": True},
    )
