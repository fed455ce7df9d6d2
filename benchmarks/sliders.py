"""In a real browser: from a key press on a slider to both of Explore's charts redrawn, on the stocks.

The yardstick is an empty app with two charts and the same Streamlit configuration. Every move goes to a
setting that was not visited before, so nothing is remembered.
"""

import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from measure import print_table
from playwright.sync_api import sync_playwright

TOP = Path(__file__).parents[1]
MOVES = 7
EMPTY_APP = """
import plotly.graph_objects as go
import streamlit as st

value = st.sidebar.slider("Value", 1, 100)
for number, column in enumerate(st.columns(2)):
    column.plotly_chart(go.Figure(go.Scatter(y=[0, value, number])))
"""
# Resolves a frame after the run is over, the first chart has new data, and both charts are drawn.
STOPWATCH = """() => {
  const charts = () => [...document.querySelectorAll(".js-plotly-plot")].filter(it => it._fullLayout);
  const state = () => document.querySelector("[data-testid=stApp]").dataset.testScriptState;
  const before = charts()[0].data;
  window.timed = new Promise(resolve => document.addEventListener("keydown", () => {
    const started = performance.now();
    const look = () => charts().length == 2 && charts()[0].data != before && state() == "notRunning"
      ? requestAnimationFrame(() => resolve(performance.now() - started))
      : requestAnimationFrame(look);
    look();
  }, {once: true, capture: true}));
}"""


@contextmanager
def serving(script):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = [f"--server.port={port}", "--server.headless=true"]
    command = [sys.executable, "-m", "streamlit", "run", script, *flags]
    process = subprocess.Popen(command, cwd=TOP, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        while process.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def milliseconds(browser, address, slider):
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(address)
    page.locator(".js-plotly-plot").nth(1).wait_for()
    page.get_by_role("slider").nth(slider).focus()
    times = []
    for _ in range(MOVES):
        page.wait_for_timeout(1000)
        page.evaluate(STOPWATCH)
        page.keyboard.press("ArrowRight")
        times.append(page.evaluate("window.timed"))
    page.close()
    return statistics.median(times)


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        (empty := Path(folder, "empty.py")).write_text(EMPTY_APP)
        with serving(empty) as address:
            times = {"Empty app": milliseconds(browser, address, 0)}
        with serving(TOP / "app.py") as address:
            times |= {name: milliseconds(browser, address, slider) for slider, name in enumerate("kŝρβ")}
    rows = [[name, f"{time:.0f}", f"{time / times['Empty app']:.2f}"] for name, time in times.items()]
    print_table(["Slider", "Milliseconds", "× empty app"], rows)
