"""The Suggest buttons, their answer, and the held-out curve behind it."""

import streamlit as st

from tighten.evidence.held_out import FOLDS
from tighten.evidence.suggestion import Suggestion

from ...analysis import cardinality
from ...analysis.analysis import Analysis
from ...figures.cardinality import held_out
from ...session import state
from ...widgets.charts import chart
from ...widgets.downloads import csv_button
from ...widgets.errors import errors_shown
from ...widgets.text import escape
from ...widgets.work import progress_shown


def suggestion(analysis: Analysis) -> None:
    k, noun = analysis.settings.k, analysis.data.noun
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            both = st.button("Suggest k and ŝ", type="primary", icon=":material/lightbulb:")
            size_alone = st.button(f"Suggest ŝ for k = {k}", key="suggest-size")
            st.caption(f"More {noun}s always fit better. Do they also on unseen data?", width="content")
        if both or size_alone:
            st.session_state.suggested_for = None if both else k
            with errors_shown(), progress_shown():
                cardinality.suggestion(analysis, st.session_state.suggested_for)
        if made := cardinality.suggestion_made(analysis, st.session_state.get("suggested_for")):
            _answer(analysis, made)


def _answer(analysis: Analysis, made: Suggestion) -> None:
    if made.curve is None:
        st.warning(
            f"{escape(made.message)} Sparse PCA returns a list all the same, so do not rely on it. A small "
            "module among very many columns can escape this test: see “Is it real?” on the Selection page.",
            icon=":material/warning:",
        )
        return
    words, picture = st.columns([2, 3], gap="medium")
    with words:
        st.markdown(escape(made.message))
        with st.container(horizontal=True):
            _apply_button(analysis, made)
            csv_button(cardinality.held_out_table(made.curve), "held-out")
        parts = "stretches of time" if analysis.data.is_time_series else "parts of the samples"
        st.caption(
            f"Each of {FOLDS} {parts} was held out in turn, with k = {made.k}. The band is the error of "
            "the gap to the best size; the rule takes the shortest list whose band reaches the peak."
        )
    with picture:
        chart(held_out(made.curve, analysis.data.noun), "Held-out variance")


def _apply_button(analysis: Analysis, made: Suggestion) -> None:
    changes, label = {"k": made.k}, f"Use k = {made.k}"
    if made.sparsity is not None:
        changes["sparsity"] = made.sparsity
        label += f", ŝ = {made.sparsity}"
    if any(analysis.settings.get(name) != value for name, value in changes.items()):
        st.button(label, on_click=state.update, kwargs=changes, icon=":material/check:")
