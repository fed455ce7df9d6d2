"""The top of an analysis page: the answer, and the reasons to doubt it."""

from collections.abc import Sequence

import streamlit as st

from ..analysis.analysis import Analysis
from ..analysis.findings import data_cautions, observation_cautions
from ..widgets.text import escape
from .export_menu import export_menu


def headline(analysis: Analysis, sentence: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.subheader(escape(sentence), anchor=False)
        export_menu(analysis)


def show_cautions(analysis: Analysis, particular: Sequence[str]) -> None:
    """Those about the data, and those `particular` to the page."""
    place = st.empty()  # taken in any case, so that what follows stays put when a caution comes or goes
    if cautions := [*data_cautions(analysis), *observation_cautions(analysis), *particular]:
        place.warning("  \n".join(map(escape, cautions)), icon=":material/warning:")
