"""The one way that a figure gets onto a page."""

import re
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from ..figures.style import is_quick
from .slot import Slot

IMAGE_FORMAT = Slot("image_format", lambda: "PNG")
UNUSED_TOOLS = ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"]


def chart(figure: go.Figure, name: str, **options: Any) -> Any:
    """`name` describes the chart to screen readers and names its download; `options` go to Streamlit."""
    slug = re.sub(r"\W+", "-", name.lower()).strip("-")
    image = {"format": IMAGE_FORMAT.get().lower(), "filename": slug, "scale": 2}
    config = {"displaylogo": False, "modeBarButtonsToRemove": UNUSED_TOOLS, "toImageButtonOptions": image}
    options = {"key": slug, "theme": None if is_quick(figure) else "streamlit", **options}
    return st.plotly_chart(figure, config=config, alt=name, **options)
