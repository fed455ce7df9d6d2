"""Where a visitor's own data came from, kept so that it can be read again in another way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from tighten.datasets.annotations.sheets import Sheet
from tighten.datasets.dataset import Call, DataError, Dataset, Note
from tighten.datasets.preparation.steps import Preparation, apply
from tighten.datasets.readers import File, Hints, Question, Reading, interpret
from tighten.datasets.readers.interface import KEYWORDS

from ..analysis.settings import OWN_DATA
from ..cli.command import launch_paths
from ..widgets.text import escape
from ..widgets.work import progress_shown
from . import state

PASTED = "Pasted table"


@dataclass(frozen=True)
class Origin:
    """`sheets` holds the annotations, by their side. Downloaded data has no files."""

    reading: Reading
    files: Sequence[File] = ()
    hints: Hints = field(default_factory=Hints)
    sheets: Mapping[str, Sheet] = field(default_factory=dict)

    def call(self) -> Call | None:
        """How a Python program gets the same data, if it can."""
        if not self.files:
            return self.reading.dataset.origin
        hints = {name: value for name, value in vars(self.hints).items() if value not in (None, {})}
        if self.files[0].name == PASTED or hints.keys() - set(KEYWORDS):
            return None
        uploaded = all(isinstance(file.content, bytes) for file in self.files)
        return Call("read", tuple(file.name for file in (self.files if uploaded else launch_paths())), hints)


@dataclass(frozen=True)
class Attempt:
    """Files waiting to be read or, with an `error`, for the user.

    again: they are the files in use.
    anyway: take them even if they cannot be prepared as they are.
    readable: the error came from preparing them, not from reading.
    """

    files: Sequence[File]
    hints: Hints = field(default_factory=Hints)
    again: bool = False
    at_launch: bool = False
    anyway: bool = False
    error: DataError | None = None
    readable: bool = False


def origin() -> Origin | None:
    if (data := state.own_data()) is None:
        return None
    kept, result = st.session_state.get("origin", (None, None))
    return kept if result is data else Origin(Reading(data))


def adopt(source: Origin, *, again: bool = False) -> None:
    """Make it the visitor's own data, with its annotations."""
    data, before = replace(source.reading.dataset, origin=source.call()), state.own_data()
    for sheet in source.sheets.values():
        try:
            data = sheet.join(data)
        except DataError as error:
            data = data.with_notes(Note(f"{sheet.file.name} no longer fits. {error}", warning=True))
    st.session_state.origin = source, data
    wait_for(None)
    # Settings from a link or a saved file may be waiting for this data.
    state.set_own_data(data, keep_settings=state.settings().data == OWN_DATA and (again or before is None))
    if before is not None and not _alike(before, data):
        state.update(preparation=Preparation())


def _alike(one: Dataset, other: Dataset) -> bool:
    return one.kind == other.kind and one.samples.index.equals(other.samples.index)


def attempt() -> Attempt | None:
    return st.session_state.get("attempt")


def wait_for(waiting: Attempt | None) -> None:
    st.session_state.attempt = waiting


def reread(**hints: Any) -> None:
    """Ask for the files in use to be read with other hints."""
    if source := origin():
        wait_for(Attempt(source.files, replace(source.hints, **hints), again=True))


def settle() -> None:
    """Read what is waiting. If that fails, the data in use stays."""
    if (waiting := attempt()) is None or waiting.error:
        return
    readable = False
    try:
        with st.spinner("Reading…"), progress_shown():
            reading = interpret(waiting.files, waiting.hints)
            readable = True
            if not (waiting.again or waiting.anyway):
                apply(reading.dataset, Preparation())
    except DataError as error:
        # A fresh copy lets go of the traceback, and of the half-read table in it.
        wait_for(replace(waiting, error=type(error)(*error.args), readable=readable))
    else:
        sheets = before.sheets if waiting.again and (before := origin()) else {}
        adopt(Origin(reading, waiting.files, waiting.hints, sheets), again=waiting.again)


def show_trouble(*, at_launch: bool = False) -> None:
    """The waiting files' question with its answers, or their error."""
    if (waiting := attempt()) is None or waiting.error is None or waiting.at_launch != at_launch:
        return
    error = waiting.error
    if isinstance(error, Question):
        st.info(escape(error.question), icon=":material/help:")
    else:
        opening = "The file was read, but cannot be analysed as it is. " if waiting.readable else ""
        st.error(f"{opening}{escape(error)} The data in use is unchanged.", icon=":material/error:")
    with st.container(horizontal=True):
        if isinstance(error, Question):
            for value, label in error.options.items():
                answer: dict[str, Any] = {error.hint: value}
                answered = replace(waiting, hints=replace(waiting.hints, **answer), error=None)
                st.button(escape(label), on_click=wait_for, args=[answered], type="primary")
        if waiting.readable:
            insisted = replace(waiting, anyway=True, error=None)
            st.button("Load it anyway, and adjust", on_click=wait_for, args=[insisted])
        st.button("Dismiss", on_click=wait_for, args=[None])
