"""Data: what did the app read, and what did it do to it?"""

import streamlit as st

from tighten.datasets.settings import OWN_DATA
from tighten.pages.widgets import data_session, data_views, shell, state
from tighten.pages.widgets.data_annotations import annotations
from tighten.pages.widgets.data_preparation import Controls
from tighten.pages.widgets.data_reading import overrides
from tighten.pages.widgets.data_sources import sources
from tighten.pages.widgets.text import errors_shown, escape

shell.enter()
sources()
with errors_shown(stop=True):
    data = state.workspace().source()
origin = data_session.origin() if state.settings().data == OWN_DATA else None

with st.sidebar:
    st.subheader("Preparation", anchor=False)
    Controls(data).draw()

prepared = None
with st.container(gap="xsmall"):
    st.subheader(f"{escape(data.name)}: {data_views.size(data)}, {data_views.content(data)}", anchor=False)
    with errors_shown():
        prepared = state.workspace().prepared()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"The other pages analyse **{data_views.size(prepared)}**. "
                "Their shares of variance are of this prepared data."
            )
            st.page_link(shell.page("explore"), label="See the result", icon=":material/arrow_forward:")
        data_views.split_fix(prepared)

overview, reading, labels = st.tabs(["Overview", "How it was read", "Annotations"], key="data_tab")
with overview:
    with st.container(gap="xsmall"):
        st.caption("What was noticed and done, in order")
        data_views.steps((prepared or data).notes)
    data_views.preview(data)
    data_views.pictures(data, prepared)
with reading:
    if origin and origin.files:
        overrides(origin)
    else:
        st.caption("Load your own files, and the guesses made in reading them can be changed here.")
with labels:
    annotations(data, origin)
if data.credit:
    st.caption(f"Source: {escape(data.credit)}.")
