"""A card for each theme, which leads to it on Selection."""

from collections.abc import Collection
from html import escape as html_escape
from math import ceil

import streamlit as st

from tighten.datasets.dataset import as_text
from tighten.datasets.words import counted

from ...analysis.analysis import Analysis
from ...analysis.themes import NamedTheme
from ...figures.style import theme_colour
from ...shell.frame import page
from ...widgets.text import escape

MOST_IN_A_ROW = 7
WIDE_UP_TO = 5
AGAINST = "−"
# Letters of members' names that fit in a row of cards at 1280 × 720, by the number of rows.
LETTERS_IN_A_ROW = {1: 380, 2: 150, 3: 100}
STYLE = """
[class*="st-key-cards"] {{
  display: grid !important; grid-template-columns: repeat({columns}, minmax(0, 1fr));
  align-items: stretch !important; margin-top: 0.3rem;
}}
[class*="st-key-card-"] {{ padding: {padding}; border-top-width: 4px !important; }}
[class*="st-key-card-"] a {{ padding: 0; margin: 0; }}
[class*="st-key-card-"] a * {{
  font-weight: 600; line-height: 1.25; white-space: normal; font-size: {title};
}}
[class*="st-key-card-"] a p {{
  display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden;
}}
.theme-card {{ font-size: 0.87rem; line-height: 1.4; margin-top: 0.4rem; overflow-wrap: anywhere; }}
.theme-card small {{ display: block; font-size: inherit; opacity: 0.7; }}
.theme-card span {{ display: inline-block; margin-right: 0.2em; }}
.theme-card .against {{ font-style: italic; }}
.theme-card .absent {{ opacity: 0.18; }}
@media (max-width: 900px) {{
  [class*="st-key-cards"] {{ grid-template-columns: repeat(2, minmax(0, 1fr)); }}
}}
"""
ROOMY = {"padding": "0.7rem 0.8rem", "title": "1.02rem"}
COMPACT = {"padding": "0.45rem 0.55rem 0.35rem", "title": "0.88rem"}


def cards(analysis: Analysis, present: Collection[int] | None = None, frame: str = "") -> None:
    """In a replay only the members at the positions `present` have arrived, and each `frame` has its name."""
    themes, selection = analysis.themes, page("selection")
    rows = ceil(len(themes) / MOST_IN_A_ROW)
    columns = ceil(len(themes) / rows)
    style = STYLE.format(columns=columns, **(ROOMY if rows == 1 else COMPACT))
    for theme in themes:
        style += f".st-key-card-{theme.number}{frame} {{ border-top-color: {theme_colour(theme.number)}; }}"
    with st.container(key=f"cards{frame}", gap="xsmall"):
        st.html(f"<style>{style}</style>")  # on its own, since a style sent anew restyles the whole page
        for theme in themes:
            card = st.container(border=True, key=f"card-{theme.number}{frame}", gap=None, height="stretch")
            card.page_link(selection, label=escape(theme.name), query_params={"theme": str(theme.number + 1)})
            card.html(
                _body(analysis, theme, LETTERS_IN_A_ROW[rows] // columns, present, columns > WIDE_UP_TO)
            )


def _body(
    analysis: Analysis, theme: NamedTheme, letters: int, present: Collection[int] | None, narrow: bool
) -> str:
    size = counted(len(theme.members), analysis.data.noun)
    if present is not None:
        facts = f"{sum(member in present for member in theme.members)} of {size} found"
    elif theme.correlation is None:
        facts = f"{size}, on its own"
    else:
        facts = f"{size}, {'corr.' if narrow else 'correlation'} {theme.correlation:.2f}".replace("-", "−")
    shown = _how_many_fit(theme.labels, letters)
    members = [_member(analysis, theme, place, present) for place in range(shown)]
    if left_over := len(theme.members) - shown:
        members.append(f"<span>+{left_over}</span>")
    reason = html_escape(f"{theme.name}. {theme.reason}")
    return f'<div class="theme-card"><small title="{reason}">{facts}</small>{" ".join(members)}</div>'


def _how_many_fit(labels: tuple[str, ...], letters: int) -> int:
    """At least the leader."""
    for count, label in enumerate(labels):
        letters -= len(label) + 1
        if letters < 0:
            return max(count, 1)
    return len(labels)


def _member(analysis: Analysis, theme: NamedTheme, place: int, present: Collection[int] | None) -> str:
    position, label, features = theme.members[place], theme.labels[place], analysis.data.features
    about = [str(features.index[position])]
    if "name" in features:
        about.append(analysis.remember("names", lambda: as_text(features["name"]).to_numpy())[position])
    classes = [] if present is None or position in present else ["absent"]
    if theme.loadings[place] < 0:
        label, classes, about = AGAINST + label, [*classes, "against"], [*about, "moves against the theme"]
    title = html_escape(" · ".join(filter(None, about)))
    return f'<span class="{" ".join(classes)}" title="{title}">{html_escape(label)}</span>'
