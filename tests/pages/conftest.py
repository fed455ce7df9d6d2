from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest
from streamlit.testing.v1.element_tree import WidgetList

from tighten.pages.analysis import workspace
from tighten.pages.analysis.results import SharedResults
from tighten.pages.analysis.workspace import Workspace
from tighten.pages.session import state

APP = Path(__file__).parents[2] / "app.py"


@pytest.fixture(autouse=True)
def no_fault_of_ours(caplog):
    """The app shows no traceback, so its log is where a test sees one. A test that expects one clears it."""
    yield
    assert not [record.exc_text for record in caplog.get_records("call") if record.name == "tighten"]


@pytest.fixture(autouse=True)
def bundled_sets_prepared_once(monkeypatch):
    """A workspace outside the app shares nothing. Here it shares the prepared bundled sets, but no result."""

    def sharing_preparation():
        shared = SharedResults()
        shared.datasets, shared.prepared = state.SHARED.datasets, state.SHARED.prepared
        return shared

    monkeypatch.setattr(workspace, "SharedResults", sharing_preparation)


@pytest.fixture
def open_page():
    """Run one page of the app, with these settings and own data, and check that nothing was raised.

    As on a server, results on the bundled sets are computed once for all visitors.
    """

    def open_page(name="explore", settings=None, own_data=None):
        app = AppTest.from_file(str(APP), default_timeout=120)
        app.session_state.workspace = Workspace(settings, own_data, state.SHARED)
        if name != "explore":
            app.switch_page(f"pages/{name}.py")
        app.run()
        assert not app.exception
        return app

    return open_page


@pytest.fixture(autouse=True)
def widgets_found_by_name(monkeypatch):
    """`app.slider("k")` finds a mirrored widget also after it has been replaced, and has the key "k #1"."""

    def find(widgets, key):
        return {(widget.key or "").partition(" #")[0]: widget for widget in widgets}[key]

    monkeypatch.setattr(WidgetList, "__call__", find)
