"""In a real browser: from a key press on a slider to Explore redrawn, on the opening stocks.

The yardstick is an empty app with two plain charts and the same Streamlit configuration. Explore works ahead
while its visitor is idle, so each slider is timed twice: with IDLE_SECONDS between a redraw and the next
key press, and with none. Visitors share results, so every round has a new server, and no setting comes twice.
"""

import shutil
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path

from measure import print_table
from playwright.sync_api import sync_playwright
from serving import STREAMLIT, serving

TOP = Path(__file__).parents[1]
ROUNDS, MOVES = 2, 7
ARRIVAL_SECONDS, IDLE_SECONDS = 2.0, 1.0
# The charts that each slider changes: 0 is the chosen theme's run, and 1 the map.
REDRAWN = {"k": [1], "ŝ": [0, 1], "ρ": [0], "β": [0]}
EMPTY_APP = """
import plotly.graph_objects as go
import streamlit as st

value = st.sidebar.slider("Value", 1, 100)
for number, column in enumerate(st.columns(2)):
    column.plotly_chart(go.Figure(go.Scatter(y=[0, value, number])))
"""
# Resolves a frame after the run is over, both charts are drawn, and those that should have new data do.
STOPWATCH = """redrawn => {
  const charts = () => [...document.querySelectorAll(".js-plotly-plot")].filter(it => it._fullLayout);
  const state = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState;
  const before = charts().map(chart => chart.data);
  const isDrawn = () => charts().length == 2 && redrawn.every(at => charts()[at].data != before[at]);
  window.timed = new Promise(resolve => document.addEventListener("keydown", () => {
    const started = performance.now();
    const look = () => isDrawn() && state() == "notRunning"
      ? requestAnimationFrame(() => resolve(performance.now() - started))
      : requestAnimationFrame(look);
    look();
  }, {once: true, capture: true}));
}"""


def visit(browser, address, slider, redrawn, idle_seconds):
    """The milliseconds of each move. One page is open at a time, so that neither app slows the other."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(address)
    page.locator(".js-plotly-plot").nth(1).wait_for(timeout=120_000)
    page.get_by_role("slider").nth(slider).focus()
    page.wait_for_timeout(1000 * ARRIVAL_SECONDS)
    times = []
    for _ in range(1 + MOVES):
        page.wait_for_timeout(1000 * idle_seconds)
        page.evaluate(STOPWATCH, redrawn)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.timed"))
    page.close()
    return times[1:]  # the first may have been made ready during an earlier visit


def main():
    times = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        (script := Path(folder, "empty.py")).write_text(EMPTY_APP)
        with serving(TOP, "run", script, program=STREAMLIT) as empty:
            for idle in (IDLE_SECONDS, 0) * ROUNDS:
                with serving(TOP) as ours:
                    for slider, (name, redrawn) in enumerate(REDRAWN.items()):
                        times[name, idle, "empty"] += visit(browser, empty.address, 0, [0, 1], idle)
                        times[name, idle, "ours"] += visit(browser, ours.address, slider, redrawn, idle)
    rows = []
    for idle in (IDLE_SECONDS, 0):
        for name in REDRAWN:
            empty, ours = (statistics.median(times[name, idle, app]) for app in ("empty", "ours"))
            rows.append([name, f"{idle:g}", f"{empty:.0f}", f"{ours:.0f}", f"{ours / empty:.2f}"])
    print_table(["Slider", "Idle before a move, s", "Empty app, ms", "Tighten, ms", "Ratio"], rows)
