"""What the tabs share."""

from typing import Any

import pandas as pd
import streamlit as st

from ...analysis import meaning
from ...analysis.analysis import Analysis
from ...analysis.themes import NamedTheme
from ...figures.style import theme_colour, translucent
from ...widgets.downloads import csv_button
from ...widgets.text import escape

PERCENT = st.column_config.NumberColumn(format="percent", step=0.001)


def answer(sentence: str) -> None:
    st.markdown(f"**{escape(sentence)}**")


def footer(method: str, table: pd.DataFrame, name: str) -> None:
    with st.container(horizontal=True, wrap=False):
        st.caption(escape(method), width="stretch")
        csv_button(table, name)


def search_box(placeholder: str) -> str:
    return st.text_input(
        "Search", placeholder=placeholder, icon=":material/search:", label_visibility="collapsed"
    )


def themed_table(analysis: Analysis, table: pd.DataFrame, **options: Any) -> None:
    """With its Theme column in the themes' colours. `options` go to `st.dataframe`."""
    tints = {
        it.name: f"background-color: {translucent(theme_colour(it.number), 0.25)}" for it in analysis.themes
    }
    st.dataframe(table.style.map(tints.get, subset=["Theme"]), placeholder="", **options)


def trait_choice(analysis: Analysis, theme: NamedTheme | None) -> list[pd.Series]:
    """The samples' traits, with the chosen one first. That starts as the one with the closest tie."""
    traits = meaning.traits(analysis, theme)
    if len(traits) < 2:
        return list(traits.values())
    chosen = st.selectbox(
        "Samples by", traits, format_func="By {}".format, label_visibility="collapsed", width=220
    )
    return [traits.pop(chosen), *traits.values()]
