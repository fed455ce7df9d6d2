"""Pieces of HTML for the report, in which users' text stays text."""

from collections.abc import Collection
from html import escape

import pandas as pd
import plotly.graph_objects as go

from .spreadsheets import flat


def text(tag: str, words: str, style: str = "") -> str:
    return f'<{tag} class="{style}">{escape(words)}</{tag}>' if words else ""


def card(colour: str, *parts: str) -> str:
    return f'<section class="card" style="border-top-color: {colour}">{"".join(parts)}</section>'


def chart(figure: go.Figure, answer: str = "", caption: str = "") -> str:
    """With what it shows above it, and how it was made below."""
    figure = go.Figure(figure).update_layout(template="plotly_white")
    drawn = figure.to_html(
        config={"displaylogo": False},
        include_plotlyjs=False,
        full_html=False,
        default_height=f"{figure.layout.height}px",
    )
    return f"<figure>{text('p', answer, 'answer')}{drawn}{text('figcaption', caption, 'quiet')}</figure>"


def table(frame: pd.DataFrame, shares: Collection[str] = ()) -> str:
    """The columns among `shares` are written in percent."""
    formatters = dict.fromkeys(shares, lambda share: f"{100 * share:.1f} %".replace("-", "−"))
    with pd.option_context("display.max_colwidth", None):
        return flat(frame).to_html(
            index=False, border=0, na_rep="", formatters=formatters, float_format="{:.3g}".format
        )
