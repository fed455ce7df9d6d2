"""Is the list real?"""

import streamlit as st

from tighten.evidence.refits import resampled

from ...analysis import evidence
from ...analysis.analysis import Analysis
from ...analysis.themes import NamedTheme
from ...figures import evidence as figures
from ...widgets.charts import chart
from ...widgets.errors import errors_shown
from ...widgets.work import progress_shown
from ...wording import evidence_words as words
from .parts import answer, footer

STABILITY_HELP = "How often each is selected again when the selection is redone on part of the data."


def section(analysis: Analysis, theme: NamedTheme | None) -> None:
    with progress_shown():
        table = evidence.stability_table(analysis)
    answer(words.stability(analysis, theme))
    chart(figures.stability(analysis, theme), "Stability")
    footer(words.stability_method(analysis), table, "stability")
    if evidence.is_small(analysis):
        return

    with progress_shown():
        table = evidence.baseline_table(analysis)
    answer(words.baseline(analysis))
    chart(figures.baseline(analysis), "Noise baseline")
    footer(words.baseline_method(analysis), table, "noise-baseline")
    if evidence.has_windows(analysis):
        _over_time(analysis)


def _over_time(analysis: Analysis) -> None:
    groups = analysis.data.groups
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        answer("The selection over time")
        by_group = groups is not None and st.toggle(f"By {groups.name}")
    with progress_shown():
        table = evidence.rolling_groups_table(analysis) if by_group else evidence.rolling_table(analysis)
    chart(figures.rolling_groups(analysis) if by_group else figures.rolling(analysis), "Rolling windows")
    footer(words.rolling_method(analysis), table, "rolling-windows")


def stability_button(analysis: Analysis) -> None:
    """For beside the selection table, until that has its Stability column."""
    place = st.empty()
    if not evidence.is_done(analysis, resampled) and place.button("Add stability", help=STABILITY_HELP):
        with place.container(), errors_shown(), progress_shown():
            evidence.refits(analysis)
