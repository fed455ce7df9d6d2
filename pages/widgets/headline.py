"""The top of an analysis page: the answer, and the reasons to doubt it."""

from collections.abc import Sequence

import streamlit as st

from tighten.datasets.analysis import Analysis

from .take_away import export_menu
from .text import escape


def headline(analysis: Analysis, sentence: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.subheader(escape(sentence), anchor=False)
        export_menu(analysis)


def show_cautions(cautions: Sequence[str]) -> None:
    """Always takes one place on the page, so that what follows is not redrawn when a caution comes or goes."""
    place = st.empty()
    if cautions:
        place.warning("  \n".join(map(escape, cautions)), icon=":material/warning:")
