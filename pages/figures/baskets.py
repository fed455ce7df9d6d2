"""What the baskets, and one stock, would have earned."""

import pandas as pd
import plotly.graph_objects as go

from ..analysis import baskets
from ..analysis.analysis import Analysis
from ..analysis.tables import chosen_themes
from ..analysis.themes import NamedTheme
from .selection import NO_MARGIN, short_name
from .style import GREY, figure, plain, theme_colour


def cumulative(analysis: Analysis, theme: NamedTheme | None = None) -> go.Figure:
    table = baskets.cumulative_table(analysis)
    lines = [
        _line(table[it.name], short_name(it), color=theme_colour(it.number), width=2)
        for it in chosen_themes(analysis, theme)
    ]
    lines.append(_line(table[baskets.UNIVERSE], baskets.UNIVERSE, color=GREY, width=2, dash="dot"))
    return figure(
        lines,
        max(340, 60 + 20 * len(lines)),
        margin=NO_MARGIN,
        legend={},
        hovermode="x unified",
        yaxis={"title": "Cumulative return, in-sample", "ticksuffix": " %"},
    )


def one_stock(analysis: Analysis, id: str, nearest: NamedTheme) -> go.Figure:
    """Beside the basket of its nearest theme."""
    own = baskets.compounded(baskets.stock_returns(analysis)[[id]])[id]
    line = _line(own, analysis.labels[id], color=theme_colour(nearest.number + 1), width=2, legendrank=0)
    return cumulative(analysis, nearest).add_trace(line)


def _line(shares: pd.Series, name: str, legendrank: int = 1, **look: object) -> go.Scatter:
    return go.Scatter(
        x=shares.index,
        y=100 * shares.to_numpy(),
        mode="lines",
        line=look,
        name=plain(name),
        legendrank=legendrank,
        hovertemplate="%{y:+.1f} %",
    )
