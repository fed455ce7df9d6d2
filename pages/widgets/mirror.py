"""Widgets that show a value which is kept elsewhere, and change it only when the visitor moves them.

Every click sends the value of every widget that the browser has. If it comes before the last run is drawn,
some of those values are out of date, and Streamlit reports them as changes. So a widget whose value we change
is replaced by one with a new key, and a report counts only if it differs from what that very widget showed.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from .internals import is_rerun, is_unknown_to_browser
from .slot import Slot, session_state


@dataclass
class Widgets:
    """The mirrored widgets, by name.

    in_browser: those whose value the browser is known to hold. It forgets any that a finished run leaves out.
    drawn: by this run so far.
    touched: moved by the visitor since the last run.
    replaced: how often each has been given a new key.
    stores: kept here because they refer to data, and Streamlit never lets go of an old key's callback.
    context: what the widgets were last drawn for.
    """

    in_browser: set[str] = field(default_factory=set)
    drawn: set[str] = field(default_factory=set)
    touched: set[str] = field(default_factory=set)
    replaced: Counter[str] = field(default_factory=Counter)
    stores: dict[str, Callable[[Any], None]] = field(default_factory=dict)
    context: Hashable = None

    def key(self, name: str) -> str:
        return f"{name} #{self.replaced[name]}" if self.replaced[name] else name


WIDGETS = Slot("widgets", Widgets)


def mirror(name: str, value: Any, store: Callable[[Any], None]) -> dict[str, Any]:
    """Arguments that make a widget show `value` and hand each change to `store`. Give it no default."""
    widgets, state = WIDGETS.get(), session_state()
    try:
        is_outdated = state[widgets.key(name)] != value
        must_send = is_outdated or name not in widgets.in_browser
    except KeyError:
        is_outdated, must_send = False, True
    if is_outdated and name not in widgets.touched:  # one that is in use would lose the focus
        widgets.replaced[name] += 1
    key = widgets.key(name)
    # Sending on every run would pull back a slider that is being moved. But of two runs that reach the
    # browser together it draws only the last, so a new widget is sent its value until it has been drawn.
    if must_send or (widgets.replaced[name] and is_unknown_to_browser(key)):
        state[key] = value
        widgets.in_browser.discard(name)
    widgets.drawn.add(name)
    widgets.stores[name] = store
    return {"key": key, "on_change": _callback(name, key, value)}


@contextmanager
def tracking_widgets(context: Hashable) -> Iterator[None]:
    """Around the drawing of a page. When `context` changes, every widget is sent its value again."""
    widgets = WIDGETS.get()
    if context != widgets.context:
        widgets.in_browser, widgets.context = set(widgets.touched), context
    widgets.drawn, is_finished = set(), True
    try:
        yield
    except BaseException as ending:
        is_finished = not is_rerun(ending)
        raise
    finally:
        widgets.touched = set()
        # The browser may skip what an interrupted run has drawn, and keep what it had.
        if is_finished:
            widgets.in_browser = set(widgets.drawn)


def _callback(name: str, key: str, shown: Any) -> Callable[[], None]:
    def changed() -> None:
        nonlocal shown
        widgets, reported = WIDGETS.get(), session_state()[key]
        if reported != shown:
            shown = reported
            widgets.touched.add(name)
            widgets.in_browser.add(name)
            widgets.stores[name](reported)

    return changed
