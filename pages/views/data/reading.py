"""The guesses behind a reading, each of which can be changed."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from tighten.datasets.readers import ROLES, Choice, Hints
from tighten.datasets.words import listed

from ...session import loading as session
from ...session import state
from ...widgets.slot import Slot
from ...widgets.text import escape

ROLE_EDITS = Slot("role_edits", int)

# Changing a hint takes back those that were given for the reading before, as they may no longer apply.
OUTDATED_BY = {
    "table": ("orientation", "roles", "value_column", "kind", "percent", "day_first"),
    "orientation": ("value_column",),
    "value_column": ("kind", "percent"),
    "kind": ("percent",),
}


def overrides(source: session.Origin) -> None:
    st.caption(f"Read from {escape(listed([file.name for file in source.files], 4))}.")
    choices, roles = st.columns(2)
    with choices:
        for hint, choice in source.reading.choices.items():
            _choice(hint, choice)
        if source.hints != Hints():
            st.button("Guess again", on_click=session.guess_again)
    if source.reading.roles:
        with roles:
            _roles(source)


def _choice(hint: str, choice: Choice) -> None:
    st.selectbox(
        escape(choice.label),
        list(choice.options),
        format_func=choice.options.__getitem__,
        **state.mirror(f"hint {hint}", choice.chosen, partial(_change, hint)),
    )


def _change(hint: str, value: Any) -> None:
    session.reread(**{hint: value}, **dict.fromkeys(OUTDATED_BY.get(hint, ())))


def _roles(source: session.Origin) -> None:
    reading, corrected = source.reading, source.hints.roles or {}  # a callback must not hold the data
    roles = pd.Series({**reading.roles, **dict.fromkeys(reading.unlisted, "values")}, name="role")
    # The editor keeps its edits until its key changes, so a refused edit must change the key too.
    key = f"roles {ROLE_EDITS.get()}"

    def store() -> None:
        edits = st.session_state[key]["edited_rows"]
        changed = {roles.index[int(row)]: edit["role"] for row, edit in edits.items()}
        session.reread(roles={**corrected, **changed})
        ROLE_EDITS.set(ROLE_EDITS.get() + 1)

    st.data_editor(
        roles.rename_axis("Column").reset_index(),
        height=min(38 + 35 * len(roles), 283),
        hide_index=True,
        disabled=["Column"],
        column_config={
            "role": st.column_config.SelectboxColumn(
                "Role (double-click to change)", options=ROLES, required=True
            )
        },
        key=key,
        on_change=store,
    )
