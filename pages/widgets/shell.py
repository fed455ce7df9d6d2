"""The frame around every page."""

from contextvars import ContextVar
from pathlib import Path

import streamlit as st

from .data_launch import open_launch_files

FOLDER = Path(__file__).parents[1]
ICONS = {
    "explore": "tune",
    "data": "table",
    "selection": "checklist",
    "cardinality": "trending_up",
    "basin": "target",
    "experiments": "science",
}
# Streamlit's margins would push the charts below the fold of a projector.
STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 4.2rem 2rem 3rem; }
[data-testid="stSidebarHeader"] { height: 2.4rem; margin-bottom: 0; }
[data-testid="stSidebarUserContent"] { padding-bottom: 2rem; }
</style>"""

_running = ContextVar("running", default=False)


def page(name: str) -> st.Page:
    """For navigation, and for links between pages."""
    icon = f":material/{ICONS[name]}:"
    return st.Page(FOLDER / f"{name}.py", title=name.title(), icon=icon, default=name == "explore")


def run() -> None:
    current = st.navigation([page(name) for name in ICONS], position="top")
    st.set_page_config(f"{current.title} · Tighten", ":material/target:", layout="wide")
    st.html(STYLE)
    token = _running.set(True)
    try:
        open_launch_files()
        current.run()
    finally:
        _running.reset(token)


def enter() -> None:
    """Every page starts with this: on a cold server, a deep link runs the page in place of app.py."""
    if not _running.get():
        run()
        st.stop()
