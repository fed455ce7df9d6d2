"""Imports point one way, and start-up stays quick."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

TOP = Path(__file__).parents[1]
FORBIDDEN = {
    "core": ("tighten", "streamlit", "plotly", "pandas", "pathlib"),
    "datasets": ("tighten.pages", "streamlit", "plotly"),
    "pages/figures": ("streamlit", "tighten.pages.widgets", "widgets"),
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_imports_point_one_way(folder):
    forbidden = tuple(f"{name}." for name in FORBIDDEN[folder])
    imports = {(path.name, name) for path in (TOP / folder).rglob("*.py") for name in imported(path)}
    assert imports
    assert not {(file, name) for file, name in imports if f"{name}.".startswith(forbidden)}


def test_heavy_libraries_wait_until_they_are_needed():
    program = "import sys, tighten.pages.widgets.shell, tighten.pages.widgets.sidebar; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert not loaded & {"anndata", "h5py", "yfinance", "pooch", "rdata", "xlsxwriter", "scipy.stats"}
