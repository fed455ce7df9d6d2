"""Slow work shows its progress, and gives way when a control is touched."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import streamlit as st

from tighten.base.progress import listening

from .text import escape

PATIENCE = 0.5
REDRAW_EVERY = 0.1


class Throttle:
    """True now and then, once the work has proved slow."""

    def __init__(self) -> None:
        self._due = time.monotonic() + PATIENCE

    def __call__(self) -> bool:
        if time.monotonic() < self._due:
            return False
        self._due = time.monotonic() + REDRAW_EVERY
        return True


@contextmanager
def progress_shown() -> Iterator[None]:
    """Draw what `tighten.progress` reports as a bar, here. Any click or move ends the work."""
    bar, due, drawn = st.empty(), Throttle(), False

    def listen(task: str, share_done: float) -> None:
        nonlocal drawn
        _give_way()
        if due():
            drawn = True
            bar.progress(share_done, f"{escape(task)}…")

    try:
        with listening(listen):
            yield
    finally:
        if drawn:
            bar.empty()


def giving_way() -> AbstractContextManager[None]:
    """For work that nobody waits for: no bar, and any click or move ends it."""
    return listening(lambda task, share_done: _give_way())


def _give_way() -> None:
    """Streamlit ends an outdated run at its next element, or its next look at the session."""
    st.session_state.get("anything")
