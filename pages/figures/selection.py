"""Who was selected."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from tighten.stages.iterate import Iterate

from ..analysis.analysis import Analysis
from ..analysis.tables import group_shares, heaviest, members
from .style import BLUE, DIVERGING, GREY, LONGEST_NAME, figure, group_colours, named_axis, plain

MOST_BARS = 14


def colours_of(analysis: Analysis) -> dict[str, str]:
    """Of the sectors or groups; without them, of the components."""
    groups = analysis.data.groups
    return group_colours(analysis.loadings.columns if groups is None else groups.unique())


def snapshot(analysis: Analysis, iterate: Iterate, height: int) -> go.Figure:
    """One iterate's ŝ heaviest variables: counted by sector, or by name where there are no sectors."""
    weights = heaviest(iterate, analysis.settings.sparsity)
    if analysis.data.groups is None:
        names, lengths = analysis.labels.iloc[weights.index[:MOST_BARS]], 100 * weights[:MOST_BARS]
        colours, title = [BLUE] * len(names), f"Weight of the top {len(names)}, %"
    else:
        lengths = group_shares(analysis, weights.index.to_numpy())["Selected"][:MOST_BARS]
        names, palette = lengths.index, colours_of(analysis)
        colours, title = [palette[name] for name in names], f"{analysis.data.noun.title()}s selected"
    bars = {
        "type": "bar",
        "x": lengths.to_numpy(),
        "orientation": "h",
        "marker": {"color": colours},
        "text": [f"{length:.3g}" if length else "" for length in lengths],
        "textposition": "outside",
        "hovertext": [plain(name) for name in names],
        "hoverinfo": "text",
    }
    along = {"title": title, "range": [0, 1.25 * lengths.max()], "showticklabels": False}
    # Fitting the margins would draw the chart twice, at every move of a slider.
    label_width = 6.5 * min(max(map(len, names)), LONGEST_NAME)
    margin = {"l": 20 + label_width, "r": 8, "t": 34, "b": 28, "autoexpand": False}
    return figure([bars], height, margin=margin, xaxis=along, yaxis=named_axis(names, autorange="reversed"))


def shares(analysis: Analysis) -> go.Figure:
    """Each sector's share of the selection, against its share of the universe."""
    table, palette = group_shares(analysis, analysis.fit.support)[:MOST_BARS], colours_of(analysis)
    hover = {"hovertemplate": "%{x:.1f} %<extra></extra>"}
    selected = go.Bar(
        x=100 * table["Share of selection"].to_numpy(),
        orientation="h",
        marker={"color": [palette[group] for group in table.index]},
        name="of the selection",
        **hover,
    )
    universe = go.Scatter(
        x=100 * table["Share of all"].to_numpy(),
        y=np.arange(len(table)),
        mode="markers",
        marker={"symbol": "diamond", "size": 10, "color": GREY, "line": {"width": 1, "color": "white"}},
        name="of all",
        **hover,
    )
    across = named_axis(table.index, autorange="reversed")
    return figure([selected, universe], 400, xaxis={"title": "Share", "ticksuffix": " %"}, yaxis=across)


def loadings(analysis: Analysis) -> go.Figure:
    """A row of bars per component, coloured by sector."""
    order, groups = members(analysis), analysis.data.groups
    ids = analysis.data.features.index[order]
    table, labels = analysis.loadings.loc[ids], analysis.labels[ids]
    classes = (analysis.home_themes if groups is None else groups)[ids].to_numpy()
    k, palette, traces, axes = len(table.columns), colours_of(analysis), [], {}
    for row, component in enumerate(table.columns):
        axes[f"yaxis{row + 1}"] = {
            "domain": [1 - (row + 0.9) / k, 1 - row / k],
            "title": {
                "text": f"{component}<br>{100 * analysis.shares[component]:.3g} %",
                "font": {"size": 12},
            },
        }
        for group in pd.unique(classes):
            rows = np.flatnonzero(classes == group)
            bars = {"x": rows, "y": table[component].to_numpy()[rows], "yaxis": f"y{row + 1}"}
            look = {"name": plain(group), "legendgroup": group, "marker": {"color": palette[group]}}
            hover = {
                "hovertext": [plain(label) for label in labels.iloc[rows]],
                "hovertemplate": "%{hovertext}: %{y:.3f}",
            }
            traces.append(go.Bar(**bars, **look, **hover, showlegend=row == 0 and groups is not None))
    along = named_axis(labels, anchor=f"y{k}", tickangle=-90)
    return figure(traces, 130 + 100 * max(k, 2), barmode="relative", xaxis=along, **axes)


def correlations(analysis: Analysis) -> go.Figure:
    order = members(analysis)
    block = analysis.solver.covariance.block(order)
    spread = np.sqrt(np.where(block.diagonal() > 0, block.diagonal(), np.inf))
    labels = analysis.labels.iloc[order]
    heatmap = go.Heatmap(
        z=(block / np.outer(spread, spread)).astype(np.float32),
        zmin=-1,
        zmax=1,
        colorscale=DIVERGING,
        colorbar={"thickness": 12},
        hovertemplate="%{x} and %{y}: %{z:.2f}<extra></extra>",
    )
    along = named_axis(labels, tickangle=-90, constrain="domain")
    across = named_axis(labels, autorange="reversed", scaleanchor="x", constrain="domain")
    return figure([heatmap], 560, xaxis=along, yaxis=across)
