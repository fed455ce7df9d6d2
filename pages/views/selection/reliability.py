"""Is the list real?"""

import pandas as pd
import streamlit as st

from ...analysis import evidence
from ...analysis import evidence_words as words
from ...analysis.analysis import Analysis
from ...figures import evidence as figures
from ...widgets.charts import chart
from ...widgets.downloads import csv_button
from ...widgets.errors import errors_shown
from ...widgets.text import escape
from ...widgets.work import progress_shown

STABILITY_HELP = "How often it is selected again when the selection is redone on a random half of the data."
STABILITY_COLUMN = st.column_config.NumberColumn(format="percent", help=STABILITY_HELP)


def reliability(analysis: Analysis) -> None:
    with progress_shown():
        table = evidence.stability_table(analysis)
    st.markdown(f"**{words.stability(analysis)}**")
    chart(figures.stability(analysis), "Stability")
    footer(words.stability_method(analysis), table, "stability")

    with progress_shown():
        table = evidence.baseline_table(analysis)
    st.markdown(f"**{words.baseline(analysis)}**")
    chart(figures.baseline(analysis), "Noise baseline")
    footer(words.baseline_method(analysis), table, "noise-baseline")

    if evidence.has_windows(analysis):
        with progress_shown():
            table = evidence.rolling_table(analysis)
        st.markdown("**The selection over time**")
        chart(figures.rolling(analysis), "Rolling windows")
        footer(words.rolling_method(analysis), table, "rolling-windows")


def stability_button(analysis: Analysis) -> None:
    """For beside the selection table, until that has its Stability column."""
    place = st.empty()
    if not evidence.has_stability(analysis) and place.button("Add stability", help=STABILITY_HELP):
        with place.container(), errors_shown(), progress_shown():
            evidence.halves(analysis)


def footer(method: str, table: pd.DataFrame, name: str) -> None:
    with st.container(horizontal=True, wrap=False):
        st.caption(escape(method), width="stretch")
        csv_button(table, name)
