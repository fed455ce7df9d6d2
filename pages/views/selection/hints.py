"""When a theme may be about something other than the study, say so, and offer a way out."""

from collections.abc import Sequence

import streamlit as st

from ...analysis.analysis import Analysis
from ...analysis.themes import NamedTheme
from ...session import state
from ...widgets.text import escape
from ...wording import evidence_words as words

REMOVE_HELP = "Takes the differences that go with this trait out of the data, and fits again."


def hints(analysis: Analysis, theme: NamedTheme | None) -> None:
    removed = analysis.settings.preparation.remove
    with st.container(gap="xsmall"):
        if theme is None and len(analysis.themes) > 1:  # a single theme says so above the tabs
            for sentence in words.signatures(analysis):
                st.info(escape(sentence), icon=":material/genetics:")
        for trait in removed:
            _offer(
                f"{trait} is removed before the fit.",
                f"Put {trait} back",
                [it for it in removed if it != trait],
            )
        for trait, sentence in words.tracked_traits(analysis, theme).items():
            if trait not in removed:
                _offer(f"{sentence} Not what you study?", f"Remove {trait}", [*removed, trait], REMOVE_HELP)


def _offer(sentence: str, action: str, remove: Sequence[str], help: str | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(escape(sentence), width="content")
        st.button(escape(action), on_click=state.update, kwargs={"remove": tuple(remove)}, help=help)
