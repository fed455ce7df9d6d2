"""Who was selected, theme by theme."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..analysis import tables
from ..analysis.analysis import Analysis
from ..analysis.themes import NamedTheme
from .style import (
    DIVERGING,
    GREY,
    MAX_NAME_LENGTH,
    MAX_NAMES,
    figure,
    named_axis,
    plain,
    theme_colour,
    translucent,
)

MAX_BARS = 14
MAX_NAMED_BARS, MAX_NARROW_NAMES = 80, 24
MAX_UNTURNED_LABEL = 8
NO_MARGIN = {"l": 8, "r": 8, "t": 8, "b": 8}
NOTICEABLE = 1 / 3  # of a theme's heaviest loading


def short_name(theme: NamedTheme, most: int = MAX_NAME_LENGTH) -> str:
    """Cut in the middle, since two long names often differ only at their ends."""
    if len(theme.name) <= most:
        return theme.name
    tail = theme.name.split()[-1][-(most // 2) :]
    head = theme.name[: most - len(tail)]
    return f"{head.rpartition(' ')[0] or head[:-1]}…{tail}"


def theme_strip(themes: Sequence[NamedTheme], **axes: str) -> tuple[go.Bar, dict[str, Any]]:
    """A bar of colour beside the rows of their members, and the axis that names them."""
    sizes = np.array([len(theme.members) for theme in themes])
    middles = sizes.cumsum() - (sizes + 1) / 2
    strip = go.Bar(
        x=np.ones(len(themes)),
        y=middles,
        width=sizes - 0.2,
        orientation="h",
        marker={"color": [theme_colour(theme.number) for theme in themes], "line": {"width": 0}},
        hovertext=[plain(theme.name) for theme in themes],
        hoverinfo="text",
        showlegend=False,
        **axes,
    )
    return strip, named_axis(
        map(short_name, themes), tickvals=middles, range=[sizes.sum() - 0.5, -0.5], ticks=""
    )


def shares(analysis: Analysis) -> go.Figure:
    """Each sector's share of the selection, by theme, against its share of the universe."""
    table = tables.group_shares(analysis, analysis.fit.support)[:MAX_BARS]
    counts = {
        it: tables.group_shares(analysis, it.members)["Selected"][table.index] for it in analysis.themes
    }
    bars = [
        go.Bar(
            x=100 * count.to_numpy() / len(analysis.fit.support),
            orientation="h",
            marker={"color": theme_colour(theme.number)},
            name=plain(short_name(theme)),
            hovertemplate="%{x:.1f} % of the selection",
        )
        for theme, count in counts.items()
    ]
    universe = go.Scatter(
        x=100 * table["Share of all"].to_numpy(),
        y=np.arange(len(table)),
        mode="markers",
        marker={"symbol": "diamond", "size": 10, "color": GREY, "line": {"width": 1, "color": "white"}},
        name=f"share of all {analysis.data.noun}s",
        hovertemplate="%{x:.1f} %<extra></extra>",
    )
    return figure(
        [*bars, universe],
        100 + 24 * max(len(table), len(bars)),
        barmode="stack",
        margin=NO_MARGIN,
        legend={"traceorder": "normal"},
        xaxis={"title": "Share of the selection", "ticksuffix": " %"},
        yaxis=named_axis(table.index, autorange="reversed"),
    )


def loadings(analysis: Analysis, theme: NamedTheme | None = None, narrow: bool = False) -> go.Figure:
    """Each member's loading on its own theme. For one theme, then fainter, others that load on it too."""
    parts = []
    for home in sorted(analysis.themes, key=lambda it: it is not theme):
        ids, colour = analysis.data.features.index[home.members], theme_colour(home.number)
        heights = analysis.loadings.loc[ids, (theme or home).name]
        if theme is not None and home is not theme:
            heights = heights[heights.abs() >= NOTICEABLE * abs(theme.loadings[0])]
            colour = translucent(colour, 0.45)
        parts.append((short_name(home), colour, heights))
    return member_bars(analysis, parts, {"title": "Loading", "hoverformat": ".3f"}, narrow)


def member_bars(
    analysis: Analysis, parts: Sequence[tuple[str, str, pd.Series]], up: dict[str, Any], narrow: bool = False
) -> go.Figure:
    """A run of bars for each part, which has a name, a colour and heights by id. Where the bars are too
    many to be named, a legend names the parts.
    """
    bars = []
    labels: list[str] = []
    for name, colour, heights in parts:
        own = analysis.labels[heights.index].tolist()
        bars.append(
            go.Bar(
                x=len(labels) + np.arange(len(own)),
                y=heights.to_numpy(),
                marker={"color": colour},
                name=plain(name),
                hovertext=[plain(label) for label in own],
                hovertemplate="%{hovertext}: %{y}",
            )
        )
        labels += own
    longest = min(max(map(len, labels)), MAX_NAME_LENGTH)
    angle = 0 if len(labels) <= MAX_BARS and longest <= MAX_UNTURNED_LABEL else -90
    named = len(labels) <= (MAX_NARROW_NAMES if narrow else MAX_NAMED_BARS)
    span = [-0.6, max(len(labels), MAX_BARS) - 0.4]
    along = named_axis(labels, tickangle=-90 if narrow else angle, range=span, showticklabels=named)
    height = 190 + 5 * longest if named else 230 + len(parts) * (20 if narrow else 6)
    return figure(
        bars, height, barmode="overlay", showlegend=not named, margin=NO_MARGIN, xaxis=along, yaxis=up
    )


def correlations(analysis: Analysis, theme: NamedTheme | None = None, narrow: bool = False) -> go.Figure:
    table = tables.correlation_table(analysis, tables.members(analysis, theme))
    labels = analysis.labels[table.index]
    named = len(labels) <= (MAX_NARROW_NAMES if narrow else MAX_NAMES)
    heatmap = go.Heatmap(
        z=table.to_numpy(np.float32),
        zmin=-1,
        zmax=1,
        colorscale=DIVERGING,
        showscale=not narrow,
        colorbar={"thickness": 12, "xref": "container", "x": 1, "xanchor": "right"},
        hovertemplate="%{x} and %{y}: %{z:.2f}<extra></extra>",
    )
    strip, names = theme_strip(tables.chosen_themes(analysis, theme), xaxis="x2", yaxis="y2")
    return figure(
        [heatmap, strip],
        min(180 + 18 * len(labels), 380 if narrow else 660),
        margin=NO_MARGIN,
        xaxis=named_axis(labels, tickangle=-90, domain=[0.025, 1], ticks="", showticklabels=named),
        yaxis=named_axis(labels, range=names["range"], side="right", ticks="", showticklabels=named),
        xaxis2={"domain": [0, 0.018], "range": [0, 1], "visible": False},
        yaxis2={**names, "anchor": "x2", "showticklabels": not narrow},
    )
