"""How many to keep, whether the list is real, and what it means."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from tighten.datasets.annotations.enrichment import DISCOVERY_RATE
from tighten.datasets.words import whole_percent
from tighten.evidence.held_out import HeldOutCurve

from ..analysis import evidence
from ..analysis.analysis import Analysis
from .cardinality import TICKS
from .style import BLUE, GREEN, GREY, ORANGE, figure, group_colours, named_axis, plain, translucent

MOST_TERMS = 10
LONGEST_TERM = 60
MOST_TRAITS = 12
PERCENT = {"ticksuffix": " %", "rangemode": "tozero"}


def held_out(curve: HeldOutCurve, noun: str) -> go.Figure:
    sizes, mean, error = curve.sizes, 100 * curve.mean, 100 * curve.error
    hover = {"hovertemplate": "%{x} kept: %{y:.3g} %<extra></extra>"}
    band = go.Scatter(
        x=np.concatenate([sizes, sizes[::-1]]),
        y=np.concatenate([mean + error, (mean - error)[::-1]]),
        mode="none",
        fill="toself",
        fillcolor=translucent(GREEN, 0.25),
        name="± one standard error",
        hoverinfo="skip",
    )
    traces = [
        band,
        go.Scatter(x=sizes, y=mean, mode="lines", line={"color": GREEN}, name="held out", **hover),
    ]
    if curve.choice is not None:
        look = {
            "mode": "markers",
            "marker": {"color": GREEN, "size": 13},
            "name": f"suggested: {curve.choice}",
        }
        traces.append(go.Scatter(x=[curve.choice], y=mean[sizes == curve.choice], **look, **hover))
    along = {"title": f"{noun.title()}s kept, ŝ", "type": "log", "tickvals": TICKS}
    return figure(traces, 290, xaxis=along, yaxis={"title": "Variance explained", **PERCENT})


def stability(analysis: Analysis) -> go.Figure:
    table = evidence.stability_table(analysis)
    labels, selected = analysis.labels[table.index], table["Selected"].to_numpy()
    bars = [
        go.Bar(
            x=np.flatnonzero(chosen),
            y=100 * table["Stability"].to_numpy()[chosen],
            marker={"color": colour},
            name=name,
            hovertext=[plain(label) for label in labels[chosen]],
            hovertemplate="%{hovertext}: %{y:.0f} %",
        )
        for name, chosen, colour in (("on the list", selected, BLUE), ("near miss", ~selected, ORANGE))
    ]
    up = {"title": "Selected again", "range": [0, 100], "ticksuffix": " %"}
    return figure(
        bars, 300, barmode="overlay", showlegend=True, xaxis=named_axis(labels, tickangle=-90), yaxis=up
    )


def baseline(analysis: Analysis) -> go.Figure:
    found = evidence.baseline(analysis)
    dots = [
        go.Scatter(
            x=100 * shares,
            y=np.full(len(shares), row),
            mode="markers",
            marker={"color": colour, "size": 13},
            hovertemplate="%{x:.3g} %<extra></extra>",
        )
        for row, (shares, colour) in enumerate(
            [(found.shuffled, translucent(GREY, 0.5)), (np.array([found.observed]), BLUE)]
        )
    ]
    rows = named_axis(["Shuffled", "As observed"], range=[-0.6, 1.6])
    along = {"title": "Variance explained", "showgrid": True, **PERCENT}
    return figure(
        dots, 130, showlegend=False, margin={"l": 8, "r": 8, "t": 0, "b": 8}, xaxis=along, yaxis=rows
    )


def rolling(analysis: Analysis) -> go.Figure:
    table, groups = evidence.rolling_table(analysis), analysis.data.groups
    palette = {"On the list": BLUE, "Others": GREY} if groups is None else group_colours(groups.unique())
    dated = isinstance(table.index, pd.DatetimeIndex)
    ends = table.index if dated else np.arange(len(table))
    bars = [
        go.Bar(x=ends, y=counts.to_numpy(), name=plain(group), marker={"color": palette[group]})
        for group, counts in table.items()
    ]
    along = {"title": "Window ending", **({} if dated else named_axis(table.index))}
    up = {"title": f"{analysis.data.noun.title()}s selected"}
    return figure(bars, barmode="stack", legend={}, showlegend=True, xaxis=along, yaxis=up)


def enrichment(table: pd.DataFrame, noun: str) -> go.Figure:
    """One list's strongest terms: how many it holds, against how many chance would give."""
    table = table[:MOST_TERMS]
    rows, beyond = np.arange(len(table)), table["FDR"].to_numpy() <= DISCOVERY_RATE
    traces = [
        go.Bar(
            x=table["Selected"].to_numpy()[chosen],
            y=rows[chosen],
            orientation="h",
            marker={"color": colour},
            name=name,
            hovertext=[f"{plain(term)}<br>FDR {rate:.2g}" for term, rate in table["FDR"][chosen].items()],
            hoverinfo="text",
        )
        for name, chosen, colour in (("beyond chance", beyond, BLUE), ("could be chance", ~beyond, GREY))
    ]
    diamond = {"symbol": "diamond", "size": 10, "color": ORANGE, "line": {"width": 1, "color": "white"}}
    expected = {"name": "expected by chance", "hovertemplate": "%{x:.2g}"}
    traces.append(
        go.Scatter(x=table["Expected"].to_numpy(), y=rows, mode="markers", marker=diamond, **expected)
    )
    names = [plain(term[:LONGEST_TERM] + "…" * (len(term) > LONGEST_TERM)) for term in table.index]
    across = named_axis(table.index, ticktext=names, autorange="reversed")
    along = {"title": f"{noun.title()}s selected"}
    return figure(traces, 100 + 26 * len(table), barmode="overlay", xaxis=along, yaxis=across)


def traits(analysis: Analysis, table: pd.DataFrame) -> go.Figure:
    """The strongest traits × the components."""
    rows, columns = table.index.unique("Trait")[:MOST_TRAITS], analysis.loadings.columns
    explained, patterns = (
        table[name].unstack("Component").loc[rows, columns] for name in ("Explained", "Pattern")
    )
    heatmap = go.Heatmap(
        z=100 * explained.to_numpy(float),
        zmin=0,
        zmax=100,
        colorscale=[[0, translucent(BLUE, 0.06)], [1, translucent(BLUE, 0.6)]],
        showscale=False,
        xgap=3,
        ygap=3,
        hovertext=patterns.map(plain).to_numpy(),
        hoverinfo="text",
    )
    # A heatmap's own text picks its colour as if the page were white.
    y, x = np.indices(explained.shape).reshape(2, -1)
    texts = [whole_percent(share) for share in explained.to_numpy().ravel()]
    numbers = go.Scatter(x=x, y=y, text=texts, mode="text", hoverinfo="skip")
    along = named_axis(columns, side="top", range=[-0.5, len(columns) - 0.5])
    across = named_axis(rows, range=[len(rows) - 0.5, -0.5])
    return figure([heatmap, numbers], 50 + 36 * len(rows), xaxis=along, yaxis=across)
