"""What moves with one stock or gene?"""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ...analysis.analysis import Analysis
from ...analysis.neighbours import CORRELATION, WITH_MARKET, Profile, leading_name, profile
from ...figures import questions as figures
from ...figures.samples import thinning
from ...session import state
from ...widgets.charts import chart
from ...widgets.screen import is_narrow
from ...widgets.text import escape
from ...wording import lookup as words
from ..selection.parts import footer, trait_choice
from .parts import question_kept, show_answer, show_remarks, title

MAX_ROWS = 1000


def section(analysis: Analysis, top: DeltaGenerator) -> None:
    noun, example = analysis.data.noun, leading_name(analysis)
    kinds = "a ticker or a company" if noun == "stock" else f"a {noun}"
    box, beside = st.columns([1, 2], gap="medium", vertical_alignment="center")
    typed = box.text_input(
        f"{noun.title()} to look up",
        placeholder=f"Type {kinds}",
        icon=":material/search:",
        label_visibility="collapsed",
        **state.bound("lookup"),
    )
    with question_kept(analysis, top, f"What moves with this {noun}?"):
        found = profile(analysis, typed.strip() or example)
    show_answer(analysis, top, words.name_finding(analysis, found))
    beside.markdown(escape(words.name_detail(analysis, found)))
    show_remarks(found.notes)

    left, right = st.columns(2, gap="medium")
    with left:
        title("Nearest neighbours", f", by correlation{words.net_of_market(analysis)}")
        chart(figures.neighbour_bars(analysis, found, is_narrow()), "Nearest neighbours")
    with right:
        title("Exposures", " to the market and the themes" if analysis.has_market else " to the themes")
        chart(figures.exposure_bars(analysis, found), "Exposures")
    footer(
        f"A bar has the colour of its theme. {words.name_method(analysis)}", found.neighbours, "neighbours"
    )
    _course(analysis, found)
    with (more := st.expander(f"More {noun}s, nearest first", key="all neighbours", on_change="rerun")):
        if more.open:
            two_places = st.column_config.NumberColumn(format="%.2f")
            config = dict.fromkeys((CORRELATION, WITH_MARKET), two_places)
            st.dataframe(found.neighbours[:MAX_ROWS], column_config=config, placeholder="")


def _course(analysis: Analysis, found: Profile) -> None:
    over_time = analysis.data.is_time_series
    with st.container(horizontal=True, vertical_alignment="center"):
        title(found.label, " over time" if over_time else " across the samples")
        traits = [] if over_time else trait_choice(analysis, found.nearest)
    chart(
        figures.variable_values(analysis, found, traits[0] if traits else None), f"One {analysis.data.noun}"
    )
    if not over_time and (note := thinning(analysis)):
        st.caption(note)
