"""A chart that follows a slider. Streamlit's own is torn down and built again at every change."""

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from .charts import chart, chart_config, slug_of
from .slot import Slot, session_state

# Set by the browser if Streamlit's copy of Plotly never turns up, and then its own charts are used.
IS_UNAVAILABLE = Slot("plotly_is_unavailable", bool)
SCRIPT = """const PATIENCE_MS = 30000;
const FULL_SCREEN = {
  name: "Fullscreen",
  icon: {width: 10, height: 10, path: "M0 0h4v1H1v3H0zM6 0h4v4H9V1H6zM0 6h1v3h3v1H0zM9 6h1v4H6V9h3z"},
  click: plot => document.fullscreenElement ? document.exitFullscreen() : plot.requestFullscreen(),
};

function mount(own) {
  const plot = own.appendChild(document.createElement("div"));
  plot.role = "figure";
  plot.style.cssText = "width: 100%; overflow: hidden; background: var(--st-background-color)";
  plot.watcher = new ResizeObserver(() => {
    const drawn = plot._fullLayout;
    if (drawn && (drawn.width != plot.clientWidth || drawn.height != plot.clientHeight)) draw(plot);
  });
  plot.watcher.observe(plot);
  return plot;
}

function draw(plot) {
  const figure = JSON.parse(plot.json);
  figure.config.modeBarButtonsToAdd = [FULL_SCREEN];
  plot.style.height = `${figure.layout.height}px`;
  Object.assign(figure.layout, {width: plot.clientWidth, height: plot.clientHeight});
  if (plot.clientWidth) Plotly.react(plot, figure);
}

export default async ({data, parentElement: own, setTriggerValue}) => {
  const plot = own.plot ??= mount(own), deadline = Date.now() + PATIENCE_MS;
  Object.assign(plot, {json: data.figure, ariaLabel: data.name});
  while (!window.Plotly && Date.now() < deadline) await new Promise(done => setTimeout(done, 20));
  window.Plotly ? draw(plot) : setTriggerValue("unavailable", true);
  return () => { plot.watcher.disconnect(); window.Plotly?.purge(plot); };
}"""


def live_chart(figure: go.Figure, name: str) -> None:
    """As `chart`, for a `quick_figure`. The page must have a `chart` too, for which Streamlit loads Plotly."""
    has_browser, key = st.context.url is not None, f"live-{slug_of(name)}"
    if not has_browser or IS_UNAVAILABLE.get():
        chart(figure, name)
        return

    def note_failure() -> None:
        if session_state()[key].get("unavailable"):
            IS_UNAVAILABLE.set(True)

    data = {"figure": to_json_plotly({**figure.to_dict(), "config": chart_config(name)}), "name": name}
    component = st.components.v2.component("live_chart", js=SCRIPT, isolate_styles=False)
    component(key=key, data=data, height=figure.layout.height, on_unavailable_change=note_failure)
