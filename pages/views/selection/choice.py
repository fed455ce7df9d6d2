"""The theme that every tab is about."""

import streamlit as st

from ...analysis.analysis import Analysis
from ...analysis.themes import NamedTheme
from ...figures.selection import short_name
from ...figures.style import theme_colour, translucent
from ...widgets.slot import Slot
from ...widgets.text import escape
from ...wording import evidence_words as words

ALL = 0
LONGEST_PILL = 34
ROOM = 240  # letters for all the names together, some two lines
SHORTEST_PILL = 18


def _in_address() -> int:
    """As in /selection?theme=2, to which Explore's cards lead."""
    try:
        return int(st.query_params.get("theme", ALL))
    except ValueError:
        return ALL


# Streamlit forgets a widget's value with its page, so each arrival reads the address afresh.
CHOSEN = Slot("chosen_theme", _in_address)


def theme_choice(analysis: Analysis) -> NamedTheme | None:
    """None for all of them."""
    themes = dict(enumerate(analysis.themes, 1))
    if len(themes) == 1:
        st.markdown(_profile(analysis, themes[1]))
        return None
    if CHOSEN.get() not in themes:
        CHOSEN.set(ALL)
    most = min(max(ROOM // len(themes), SHORTEST_PILL), LONGEST_PILL)
    labels = {number: f"{_badge(it)} {escape(short_name(it, most))}" for number, it in themes.items()}
    labels = {ALL: "All themes" if analysis.settings.rotate else "All components", **labels}
    chosen = st.pills(
        "Theme",
        labels,
        format_func=labels.__getitem__,
        required=True,
        key=CHOSEN.key,
        label_visibility="collapsed",
    )
    theme, place = themes.get(chosen or ALL), st.empty()  # taken in any case, so that the tabs stay put
    if theme is not None:
        place.markdown(_profile(analysis, theme))
    return theme


def _badge(theme: NamedTheme) -> str:
    return f':color[**{theme.number + 1}**]{{background="{translucent(theme_colour(theme.number), 0.55)}"}}'


def _profile(analysis: Analysis, theme: NamedTheme) -> str:
    return f"**{escape(theme.name)}**: {escape(words.profile(analysis, theme))}"
