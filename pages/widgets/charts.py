"""How a figure gets onto a page."""

import re
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from ..figures.style import is_quick
from .screen import is_narrow
from .slot import Slot

IMAGE_FORMAT = Slot("image_format", lambda: "PNG")
UNUSED_TOOLS = ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"]
LEGEND_BELOW = {
    "orientation": "h",
    "x": 0,
    "xanchor": "left",
    "yref": "container",
    "y": 0,
    "yanchor": "bottom",
}
LEGEND_ROW_HEIGHT, DEFAULT_HEIGHT = 20, 450


def chart(figure: go.Figure, name: str, **options: Any) -> Any:
    """`name` describes the chart to screen readers and names its download; `options` go to Streamlit."""
    options = {"key": slug_of(name), "theme": None if is_quick(figure) else "streamlit", **options}
    figure = legend_below(figure) if is_narrow() else figure
    return st.plotly_chart(figure, config=chart_config(name), alt=name, **options)


def slug_of(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")


def chart_config(name: str) -> dict[str, Any]:
    """Plotly's settings for the tools over a chart."""
    image = {"format": IMAGE_FORMAT.get().lower(), "filename": slug_of(name), "scale": 2}
    config = {
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": UNUSED_TOOLS,
        "toImageButtonOptions": image,
    }
    # A touch screen always shows the tools, and they would print over the chart's title.
    return {**config, "displayModeBar": False} if is_narrow() else config


def legend_below(figure: go.Figure) -> go.Figure:
    """A copy with its upright legend moved under the plot, where a phone has room; else `figure` itself."""
    layout = figure.layout
    names = {trace.name for trace in figure.data if trace.name and trace.showlegend is not False}
    if layout.legend.orientation == "h" or layout.showlegend is False or not names:
        return figure
    height = (layout.height or DEFAULT_HEIGHT) + LEGEND_ROW_HEIGHT * len(names)
    return go.Figure(figure).update_layout(legend=LEGEND_BELOW, height=height)
