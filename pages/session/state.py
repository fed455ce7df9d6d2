"""What one visitor has chosen and loaded. None of it is shared with another."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from tighten.datasets.dataset import Dataset

from ..analysis.settings import Settings
from ..analysis.workspace import Workspace
from ..widgets.slot import Slot

WORKSPACE = Slot("workspace", Workspace)
PAGE = Slot("page", str)
TOLD = Slot("told", set[str])  # the widgets that have been given their value on this page


def workspace() -> Workspace:
    return WORKSPACE.get()


def settings() -> Settings:
    return workspace().settings


def restore(chosen: Settings) -> None:
    workspace().adopt(chosen)


def update(**changes: Any) -> None:
    """Change fields of the settings or of their preparation."""
    restore(settings().changed(**changes))


def own_data() -> Dataset | None:
    return workspace().own_data


def mirror(key: str, value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand each change to `store`. Give it no default."""
    # A new page's widgets must be told their value; telling them on every run would pull at a moving slider.
    told = TOLD.get()
    if key not in told or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
        told.add(key)
    return {"key": key, "on_change": lambda: store(st.session_state[key])}


def arrive_at(page: str) -> None:
    if PAGE.get() != page:
        PAGE.set(page)
        TOLD.set(set())


def bound(name: str) -> dict[str, Any]:
    """Arguments that tie a widget to one field of the settings."""
    return mirror(name, settings().get(name), lambda chosen: update(**{name: chosen}))
