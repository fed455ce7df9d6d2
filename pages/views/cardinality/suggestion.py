"""The Suggest buttons, their answer, and the held-out curve behind it."""

import streamlit as st

from tighten.evidence.held_out import FOLDS
from tighten.evidence.suggestion import Suggestion

from ...analysis import cardinality
from ...analysis.analysis import Analysis
from ...figures.cardinality import held_out_tracking, held_out_variance
from ...session import state
from ...widgets.charts import chart
from ...widgets.downloads import csv_button
from ...widgets.errors import errors_shown
from ...widgets.slot import Slot
from ...widgets.text import escape
from ...widgets.work import progress_shown

GIVEN_K: Slot[int | None] = Slot("given_k", lambda: None)


def suggestion(analysis: Analysis) -> None:
    k, noun = analysis.settings.k, analysis.data.noun
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            both = st.button("Suggest k and ŝ", type="primary", icon=":material/lightbulb:")
            size_alone = st.button(f"Suggest ŝ for k = {k}", key="suggest-size")
            st.caption(f"How few {noun}s are enough, on data that the fit has not seen?", width="content")
        if both or size_alone:
            GIVEN_K.set(None if both else k)
            with errors_shown(), progress_shown():
                cardinality.suggestion(analysis, GIVEN_K.get())
        if made := cardinality.suggestion_made(analysis, GIVEN_K.get()):
            _answer(analysis, made)


def _answer(analysis: Analysis, made: Suggestion) -> None:
    if made.curve is None:
        st.warning(
            f"{escape(made.message)} Sparse PCA returns a list all the same, so do not rely on it. A small "
            "module among very many columns can escape this test: see “Is it real?” on the Selection page.",
            icon=":material/warning:",
        )
        return
    noun = analysis.data.noun
    words, picture = st.columns(2, gap="medium")
    with words:
        st.markdown(escape(made.message))
        with st.container(horizontal=True):
            _apply_button(analysis, made.k, made.curve.enough, "enough to track the rest")
            if made.sparsity and made.sparsity != made.enough:
                _apply_button(analysis, made.k, made.sparsity, f"every {noun} that adds variance")
            csv_button(cardinality.held_out_table(made.curve), "held-out")
        parts = "stretches of time" if analysis.data.is_time_series else "parts of the samples"
        st.caption(f"An estimate: each of {FOLDS} {parts} was held out in turn, with k = {made.k}.")
    with picture:
        tracking, variance = st.tabs(["Tracking", "Variance explained"])
        with tracking:
            chart(held_out_tracking(made.curve, noun), "Held-out tracking")
        with variance:
            chart(held_out_variance(made.curve, noun), "Held-out variance")


def _apply_button(analysis: Analysis, k: int, sparsity: int, purpose: str) -> None:
    is_applied = (analysis.settings.k, analysis.settings.sparsity) == (k, sparsity)
    st.button(
        f"Use k = {k}, ŝ = {sparsity}: {purpose}",
        on_click=state.update,
        kwargs={"k": k, "sparsity": sparsity},
        icon=":material/check:",
        disabled=is_applied,
    )
