"""What release 0.1.0 promised, as recorded from commit 6b87031.

The tests, `recorded.json` and `files/` use public names only, and are never changed to make a test pass.
All that is known of the app's widgets is in `Visitor`, which alone may follow a redesign of the pages.
"""

import json
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

HERE = Path(__file__).parent
APP = HERE.parents[1] / "app.py"
RECORDED = json.loads((HERE / "recorded.json").read_text(encoding="utf-8"))


class Visitor:
    """One browser tab, opened at an address."""

    def __init__(self, address, script):
        parts = urlsplit(address)
        self.path = parts.path
        self.app = AppTest.from_file(str(script), default_timeout=120)
        self.app.query_params.update(parse_qsl(parts.query))
        if parts.path == "/":
            self._run()
        else:
            self.go(parts.path)

    def go(self, path):
        self.app.switch_page(f"pages/{path.strip('/') or 'explore'}.py")
        self._run()
        self.path = path

    def upload_data(self, file):
        self.go("/data")
        uploader = self._uploader("prices", "csv") or self.app.main.file_uploader[0]
        uploader.set_value([(file.name, file.read_bytes(), "text/csv")])
        self._run()

    def open_settings(self, text):
        self._show_selection()
        if not self._uploader("settings"):
            self._unfold()
            self._run()
            self._unfold()
        self._uploader("settings").set_value(("settings.json", text.encode(), "application/json"))
        self._run()

    def selection(self):
        """The sorted ids in the first table of the Selection page: its index, or else its first column."""
        self._show_selection()
        table = self.app.main.dataframe[0].value
        return sorted(map(str, table.iloc[:, 0] if table.index.dtype.kind == "i" else table.index))

    @property
    def errors(self):
        return [error.value for error in self.app.error]

    @property
    def warnings(self):
        return [warning.value for warning in self.app.warning]

    def _show_selection(self):
        if self.path != "/selection":
            self.go("/selection")

    def _unfold(self):
        """A closed menu draws nothing, and AppTest forgets after each run that it was opened."""
        self.app.session_state["export"] = True

    def _uploader(self, *words):
        return next((it for it in self.app.file_uploader if any(w in it.label.lower() for w in words)), None)

    def _run(self):
        self.app.run()
        assert not self.app.exception


@pytest.fixture
def visit():
    return lambda address="/", script=APP: Visitor(address, script)


@pytest.fixture
def served(monkeypatch):
    """The URL of the page that each run of the app has served."""
    urls, navigation = [], st.navigation

    def watched(*args, **kwargs):
        page = navigation(*args, **kwargs)
        urls.append(f"/{page.url_path}")
        return page

    monkeypatch.setattr(st, "navigation", watched)
    return urls


@pytest.fixture
def files():
    return HERE / "files"


@pytest.fixture
def recorded(request):
    """What the release gave in this test."""
    return RECORDED[request.node.name]


@pytest.fixture
def as_released(recorded):
    """Check named values against the recording: floats to a tolerance, all else exactly."""

    def check(tolerance=1e-6, **found):
        found = json.loads(json.dumps(found, default=lambda array: array.tolist()))
        for name, value in found.items():
            assert value == _roughly(recorded[name], tolerance), name

    return check


def _roughly(value, tolerance):
    if isinstance(value, list):
        return [_roughly(item, tolerance) for item in value]
    if isinstance(value, dict):
        return {name: _roughly(item, tolerance) for name, item in value.items()}
    return pytest.approx(value, rel=tolerance, abs=tolerance / 100) if isinstance(value, float) else value
