"""In a real browser: from a key press on a slider to Explore redrawn, on the stocks.

The yardstick is an empty app with two plain charts and the same Streamlit configuration. Every move goes to a
setting that was not visited before, so nothing is remembered.
"""

import shutil
import statistics
import tempfile
from pathlib import Path

from measure import print_table
from playwright.sync_api import sync_playwright
from serving import STREAMLIT, serving

TOP = Path(__file__).parents[1]
VISITS, MOVES = 3, 7
EMPTY_APP = """
import plotly.graph_objects as go
import streamlit as st

value = st.sidebar.slider("Value", 1, 100)
for number, column in enumerate(st.columns(2)):
    column.plotly_chart(go.Figure(go.Scatter(y=[0, value, number])))
"""
# Resolves a frame after the run is over, the first chart has new data, and every chart is drawn.
STOPWATCH = """() => {
  const charts = () => [...document.querySelectorAll(".js-plotly-plot")].filter(it => it._fullLayout);
  const state = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState;
  const before = charts()[0].data, count = charts().length;
  window.timed = new Promise(resolve => document.addEventListener("keydown", () => {
    const started = performance.now();
    const look = () => charts().length == count && charts()[0].data != before && state() == "notRunning"
      ? requestAnimationFrame(() => resolve(performance.now() - started))
      : requestAnimationFrame(look);
    look();
  }, {once: true, capture: true}));
}"""


def opened(browser, address):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(address)
    page.locator(".js-plotly-plot").first.wait_for()
    page.locator("[data-test-script-state=notRunning]").wait_for()
    return page


def milliseconds(page, slider):
    page.get_by_role("slider").nth(slider).focus()
    page.wait_for_timeout(500)
    page.evaluate(STOPWATCH)
    page.keyboard.press("ArrowRight")
    return page.evaluate("window.timed")


def compare(browser, empty_app, our_app, slider):
    """Medians for both apps. They take turns, so that a busy spell of the machine slows them alike."""
    pairs = []
    for _ in range(VISITS):
        empty, ours = opened(browser, empty_app), opened(browser, our_app)
        pairs += [(milliseconds(empty, 0), milliseconds(ours, slider)) for _ in range(MOVES)]
        empty.close()
        ours.close()
    return [statistics.median(times) for times in zip(*pairs, strict=True)]


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        (script := Path(folder, "empty.py")).write_text(EMPTY_APP)
        with serving(TOP, "run", script, program=STREAMLIT) as empty, serving(TOP) as ours:
            times = {
                name: compare(browser, empty.address, ours.address, slider)
                for slider, name in enumerate("kŝρβ")
            }
    rows = [
        [name, f"{empty:.0f}", f"{ours:.0f}", f"{ours / empty:.2f}"] for name, (empty, ours) in times.items()
    ]
    print_table(["Slider", "Empty app, ms", "Tighten, ms", "Ratio"], rows)
