"""What more variables buy, and who comes when."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from tighten.evidence.held_out import HeldOutCurve
from tighten.rivals import RIVALS, RivalCurve

from ..analysis.analysis import Analysis
from ..analysis.cardinality import curve_table, membership
from .style import BLUE, GREEN, GREY, PALETTE, figure, group_colours, named_axis, plain, translucent

TICKS = [1, 2, 3, 5, 10, 20, 30, 50, 100, 200, 500, 1000]
MOST_ENTRANTS = 60
PERCENT = {"ticksuffix": " %", "rangemode": "tozero"}
SYMBOLS = ("square", "diamond", "triangle-up", "x", "cross")


def variance_curve(analysis: Analysis, rivals: Mapping[str, RivalCurve], refitted: bool = False) -> go.Figure:
    table, settings = curve_table(analysis), analysis.settings
    sizes, ceiling = table.index.to_numpy(), 100 * analysis.solver.dense_share(settings.k)
    hover = {"hovertemplate": "%{x} kept: %{y:.3g} %"}
    traces = [
        go.Scatter(
            x=sizes,
            y=100 * table["Variance explained"],
            line={"color": BLUE, "width": 3},
            name="Tighten",
            **hover,
        ),
        go.Scatter(
            x=[settings.sparsity],
            y=[100 * analysis.fit.explained],
            mode="markers",
            marker={"color": BLUE, "size": 14, "line": {"width": 2, "color": "white"}},
            name=f"ŝ = {settings.sparsity}",
            **hover,
        ),
        go.Scatter(
            x=sizes[[0, -1]],
            y=[ceiling] * 2,
            mode="lines",
            line={"color": GREY, "dash": "dash"},
            name="dense PCA",
        ),
    ]
    for name, rival in rivals.items():
        number = list(RIVALS).index(name)
        shares = 100 * np.asarray(rival.refitted if refitted else rival.explained)
        look = {"line": {"color": PALETTE[number + 1], "width": 1.5}, "marker": {"symbol": SYMBOLS[number]}}
        traces.append(go.Scatter(x=rival.sizes, y=shares, mode="lines+markers", name=name, **look, **hover))
    return figure(
        traces,
        400,
        xaxis={"title": f"{analysis.data.noun.title()}s kept, ŝ", "type": "log", "tickvals": TICKS},
        yaxis={"title": "Variance explained", "ticksuffix": " %", "range": [0, 1.06 * ceiling]},
    )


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


def entry_order(analysis: Analysis) -> go.Figure:
    """A row per variable in the order of entry, marked at each size at which it is selected."""
    sparsity, groups = analysis.settings.sparsity, analysis.data.groups
    member = membership(analysis)
    member = member.loc[:, member.columns <= max(sparsity, 10)]
    member = member[member.any(axis=1)][:MOST_ENTRANTS]
    classes = np.full(len(member), "selected") if groups is None else groups[member.index].to_numpy()
    palette = {"selected": BLUE} if groups is None else group_colours(groups.unique())
    rows, columns = np.nonzero(member.to_numpy())
    traces = [
        go.Scatter(
            x=columns[classes[rows] == group],
            y=rows[classes[rows] == group],
            mode="markers",
            marker={"symbol": "square", "size": 9, "color": palette[group]},
            name=plain(group),
            hovertemplate="%{y} is selected at ŝ = %{x}",
        )
        for group in dict.fromkeys(classes)
    ]
    return figure(
        traces,
        110 + 13 * len(member),
        xaxis=named_axis(member.columns, title=f"{analysis.data.noun.title()}s kept, ŝ", tickangle=0),
        yaxis=named_axis(analysis.labels[member.index], range=[len(member), -1]),
        legend={},
        showlegend=groups is not None,
    )
