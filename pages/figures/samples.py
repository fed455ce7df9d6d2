"""The samples, as the components and the selected variables see them."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from tighten.datasets.dataset import Domain, as_text

from ..analysis.analysis import Analysis
from ..analysis.tables import members as members_of
from .style import BLUE, DIVERGING, figure, group_colours, named_axis, plain

MOST_POINTS = 5000
MOST_COLUMNS = 1000
SYMBOLS = ("circle", "diamond", "square")


def thinned(count: int, most: int) -> np.ndarray:
    """At most `most` evenly spaced positions."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)


def thinning(analysis: Analysis, most: int) -> str:
    """What to say under a figure that draws at most `most` samples."""
    n = analysis.data.shape[0]
    return f"{most:,} of the {n:,} samples are drawn, evenly spaced." if n > most else ""


def _classes(analysis: Analysis, trait: str | None) -> pd.Series:
    samples = analysis.data.samples
    if trait is None:
        return pd.Series("samples", samples.index)
    return as_text(samples[trait], "Unknown")


def scores_over_time(analysis: Analysis, cumulative: bool = False) -> go.Figure:
    scores = analysis.scores.cumsum() if cumulative else analysis.scores
    k, colours = len(scores.columns), group_colours(scores.columns)
    traces, axes = [], {}
    for row, component in enumerate(scores.columns):
        line = {"color": colours[component], "width": 1.5 if cumulative else 1}
        traces.append(
            go.Scatter(x=scores.index, y=scores[component], yaxis=f"y{row + 1}", line=line, name=component)
        )
        axes[f"yaxis{row + 1}"] = {"domain": [1 - (row + 0.9) / k, 1 - row / k]}
    return figure(traces, 110 + 100 * max(k, 2), xaxis={"anchor": f"y{k}"}, showlegend=True, **axes)


def score_scatter(analysis: Analysis, trait: str | None, across: str, up: str | None) -> go.Figure:
    """Two components against each other, or with no second one, each class on its own line."""
    rows = thinned(len(analysis.scores), MOST_POINTS)
    scores, classes = analysis.scores.iloc[rows], _classes(analysis, trait).iloc[rows]
    colours, names = group_colours(classes), sorted(set(classes))
    traces = [
        go.Scatter(
            x=(members := scores[(classes == name).to_numpy()])[across].to_numpy(),
            y=members[up].to_numpy() if up else np.full(len(members), number),
            mode="markers",
            marker={"color": colours[name], "symbol": SYMBOLS[number % 3], "size": 8, "opacity": 0.8},
            name=plain(name),
            hovertext=[plain(sample) for sample in members.index],
            hoverinfo="text+name",
        )
        for number, name in enumerate(names)
    ]
    return figure(
        traces,
        420,
        xaxis={"title": across, "zeroline": False},
        yaxis={"title": up, "zeroline": False} if up else named_axis(names),
        legend={},
        showlegend=trait is not None,
    )


def expression_heatmap(analysis: Analysis, trait: str | None) -> go.Figure:
    """Selected variables × samples in standard deviations, under a strip of the samples' classes."""
    order, classes = members_of(analysis), _classes(analysis, trait)
    values = analysis.values_of(order)
    standard = ((values - values.mean()) / values.std().replace(0, 1)).to_numpy(np.float32)
    columns = np.lexsort((analysis.scores.iloc[:, 0], pd.factorize(classes, sort=True)[0]))
    columns = columns[thinned(len(columns), MOST_COLUMNS)]
    classes, colours = classes.iloc[columns], group_colours(classes)
    heatmap = go.Heatmap(
        z=standard[columns].T,
        zmin=-2.5,
        zmax=2.5,
        colorscale=DIVERGING,
        colorbar={"thickness": 12, "title": "SD"},
        hovertemplate="%{y} in %{x}: %{z:.2f} SD<extra></extra>",
    )
    strip = [
        go.Bar(
            x=(places := np.flatnonzero(classes == name)),
            y=np.ones(len(places)),
            width=1,
            yaxis="y2",
            marker={"color": colours[name], "line": {"width": 0}},
            name=plain(name),
            hoverinfo="name",
        )
        for name in sorted(set(classes) if trait else ())
    ]
    return figure(
        [heatmap, *strip],
        560,
        barmode="overlay",
        xaxis=named_axis(classes.index, showticklabels=False, title="Samples"),
        yaxis=named_axis(analysis.labels.iloc[order], autorange="reversed", domain=[0, 0.95]),
        yaxis2={"domain": [0.96, 1], "visible": False},
    )


def one_variable(analysis: Analysis, position: int, trait: str | None) -> go.Figure:
    """Its prepared values: over time with their running total, or by class of sample."""
    values = analysis.values_of(np.array([position])).iloc[:, 0]
    if analysis.data.is_time_series:
        each = go.Scatter(
            x=values.index, y=values, line={"color": BLUE, "width": 1}, yaxis="y2", name="value"
        )
        total = go.Scatter(x=values.index, y=values.cumsum(), line={"color": BLUE}, name="running total")
        return figure(
            [total, each],
            400,
            showlegend=False,
            xaxis={"anchor": "y2"},
            yaxis={"title": "Running total", "domain": [0.45, 1]},
            yaxis2={
                "title": "Return" if analysis.data.domain is Domain.STOCKS else "Value",
                "domain": [0, 0.4],
            },
        )
    rows = thinned(len(values), MOST_POINTS)
    values, classes = values.iloc[rows], _classes(analysis, trait).iloc[rows]
    colours, names = group_colours(classes), sorted(set(classes))
    boxes = [
        go.Box(
            y=(members := values[(classes == name).to_numpy()]).to_numpy(),
            x0=number,
            boxpoints="all",
            pointpos=0,
            marker={"color": colours[name], "size": 5},
            name=plain(name),
            hovertext=[plain(sample) for sample in members.index],
        )
        for number, name in enumerate(names)
    ]
    return figure(
        boxes, 400, showlegend=False, xaxis=named_axis(names), yaxis={"title": "Value, as prepared"}
    )
