"""A chart that follows a slider: Plotly redraws it in place, where Streamlit would build a new one.

It borrows the copy of Plotly that Streamlit loads for a chart of its own. So the charts are Streamlit's until
the browser, at a ring of the `timer`, has said that it has Plotly.
"""

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from .charts import chart, chart_config, slug_of
from .timer import HAS_PLOTLY

SCRIPT = """const FULL_SCREEN = {
  name: "Fullscreen",
  icon: {width: 10, height: 10, path: "M0 0h4v1H1v3H0zM6 0h4v4H9V1H6zM0 6h1v3h3v1H0zM9 6h1v4H6V9h3z"},
  click: plot => document.fullscreenElement ? document.exitFullscreen() : plot.requestFullscreen(),
};

function mount(parent) {
  const plot = parent.appendChild(document.createElement("div"));
  plot.role = "figure";
  plot.style.cssText = "overflow: hidden; background: var(--st-background-color)";
  plot.resizing = new ResizeObserver(() => {
    if (plot.layout?.width != plot.clientWidth || plot.layout.height != plot.clientHeight) draw(plot);
  });
  plot.resizing.observe(plot);
  return plot;
}

function draw(plot) {
  const figure = JSON.parse(plot.json);
  figure.config.modeBarButtonsToAdd = [FULL_SCREEN];
  plot.style.height = `${figure.layout.height}px`;
  Object.assign(figure.layout, {width: plot.clientWidth, height: plot.clientHeight});
  if (plot.clientWidth) Plotly.react(plot, figure);
}

export default ({data, parentElement}) => {
  const plot = parentElement.plot ??= mount(parentElement);
  draw(Object.assign(plot, {json: data.figure, ariaLabel: data.name}));
  return () => { plot.resizing.disconnect(); Plotly.purge(plot); };
}"""


def live_chart(figure: go.Figure, name: str) -> None:
    """As `chart`, for a `quick_figure`."""
    if not HAS_PLOTLY.get():
        chart(figure, name)
        return
    data = {"figure": to_json_plotly({**figure.to_dict(), "config": chart_config(name)}), "name": name}
    component = st.components.v2.component("live_chart", js=SCRIPT, isolate_styles=False)
    component(key=f"live-{slug_of(name)}", data=data, height=figure.layout.height)
