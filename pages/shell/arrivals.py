"""What a visitor arrives with, on any page: a link, or files to load."""

import streamlit as st

from ..analysis import saved
from ..analysis.settings import Settings
from ..analysis.workspace import PRIVATE_FIELDS
from ..session import loading, state, view
from ..session.launch import ask_for_launch_files
from ..widgets.errors import errors_shown
from ..widgets.internals import is_back_or_forward
from ..widgets.slot import Slot

ADDRESS = Slot[dict[str, str] | None]("address", lambda: None)  # its parameters, when last read or written
ADDRESSED_PAGE = Slot("addressed_page", str)
# The page's addresses that we have rewritten since the browser last sent the current one.
REWRITTEN = Slot[list[dict[str, str]]]("rewritten_addresses", list)
LINKED = Slot[Settings | None]("linked", lambda: None)


def take_up() -> None:
    """A bad link or file changes nothing. What a new visitor arrives with is no change to undo."""
    workspace = state.workspace()
    is_new = ADDRESS.get() is None and workspace.is_untouched
    ask_for_launch_files()
    for step in (loading.settle, _follow_link):
        with errors_shown():
            step()
    if is_new:
        workspace.forget_changes()
    update_address()


def _follow_link() -> None:
    query, before = st.query_params.to_dict(), ADDRESS.get() or {}
    is_same_page = state.PAGE.get() == ADDRESSED_PAGE.get()
    _remember(query)
    # A click that comes before the browser has the last run's address still carries an older one.
    if is_same_page and query in REWRITTEN.get() and not is_back_or_forward():
        return
    REWRITTEN.set([])
    if is_same_page and query == before:
        return
    if saved.settings_in(query) != saved.settings_in(before):
        LINKED.set(None)
        if linked := saved.from_query(query, state.workspace().settings_of):
            held = state.workspace().settings_of(linked.data)
            linked = linked.changed(**{name: held.get(name) for name in PRIVATE_FIELDS})
            state.restore(linked)
            LINKED.set(linked)
    if query:
        view.show(saved.views_in(query))


def update_address() -> None:
    """Write the page's views. A link's settings stay only while they hold, as a reload follows them."""
    query = st.query_params.to_dict()
    if LINKED.get() != state.settings():
        LINKED.set(None)
    wanted = {**(saved.settings_in(query) if LINKED.get() else {}), **view.shown()}
    if wanted != query:
        REWRITTEN.get().append(query)
        st.query_params.from_dict(wanted)
    _remember(wanted)


def _remember(query: dict[str, str]) -> None:
    ADDRESS.set(query)
    ADDRESSED_PAGE.set(state.PAGE.get())
