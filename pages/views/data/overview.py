"""What was read and what was done to it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from tighten.datasets.dataset import Dataset, Note, sample_ids, sample_noun
from tighten.datasets.preparation.expression import is_raw
from tighten.datasets.symbols import ADDED_COLUMNS
from tighten.datasets.values import part, stored
from tighten.datasets.words import counted, listed

from ...analysis.origin import History, in_words
from ...figures import data as figures
from ...session import loading, state
from ...widgets.charts import chart
from ...widgets.text import escape
from ...wording.remedies import fix_for
from .jumps import jumps

PREVIEW = 100, 40
MAX_IN_LINE = 90
# For each doubt about what the values are, the kinds that they may be instead, the likeliest first.
OTHER_KINDS = {
    "maybe-rates": ("rates", "log prices"),
    "maybe-log-prices": ("log prices", "rates"),
    "maybe-basis-points": ("basis points",),
}


def size(data: Dataset) -> str:
    return f"{counted(data.shape[0], sample_noun(data))} × {counted(data.shape[1], data.noun)}"


def content(data: Dataset) -> str:
    """What the values are, in a word or two."""
    if data.kind == "expression":
        return "raw intensities" if is_raw(data) else "expression values"
    if data.kind == "prices":
        return "unadjusted prices" if data.unadjusted else "prices"
    if data.kind == "returns":
        return "returns in percent" if data.percent else "returns"
    return "counts" if data.kind == "counts" else "measurements"


def fixes(notes: Sequence[Note]) -> None:
    """The notes that one click answers, each with its button, and the table of jumps."""
    for number, note in enumerate(notes):
        if note.warning and (fix := fix_for(note, state.settings())):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.warning(escape(note.text), icon=":material/warning:")
                st.button(
                    escape(fix.label),
                    f"fix {number}",
                    on_click=state.update,
                    kwargs=fix.changes,
                    type="primary",
                )
        elif note.code in OTHER_KINDS and (origin := loading.origin()) and origin.files:
            _offer_kinds(note)
    jumps(notes)


def _offer_kinds(note: Note) -> None:
    st.warning(escape(note.text), icon=":material/warning:")
    with st.container(horizontal=True):
        for kind in OTHER_KINDS[note.code]:
            st.button(f"Read as {kind}", on_click=loading.reread, kwargs={"kind": kind})
        as_read = "other" if note.code == "maybe-basis-points" else "prices"
        st.button("They were read right", on_click=loading.reread, kwargs={"kind": as_read})


def history(earlier: History) -> None:
    """Of data that came out of a project, whose first files are no longer at hand."""
    lines = [f"Read from {listed(earlier.files, 4)}: {in_words(earlier.hints)}."] if earlier.files else []
    if earlier.sheets:
        lines.append(f"Annotated from {listed([sheet.file for sheet in earlier.sheets])}.")
    for line in lines:
        st.markdown(escape(line))


def steps(notes: Sequence[Note], key: str = "step") -> None:
    """Every note in order, each with the ids that it concerns."""
    if not notes:
        st.caption("Nothing: the values are analysed as they were read.")
    for number, note in enumerate(notes):
        icon = ":orange[:material/warning:]" if note.warning else ":gray[:material/check:]"
        # The items of that note are the names of columns, which its text explains better.
        items = "" if note.code == ADDED_COLUMNS else ", ".join(note.items[:MAX_IN_LINE])
        if len(items) <= MAX_IN_LINE:
            st.markdown(f"{icon} {escape(note.advice)}" + (f" :gray[{escape(items)}]" if items else ""))
            continue
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            st.markdown(f"{icon} {escape(note.advice)}", width="stretch")
            with st.popover(
                f"List ({len(note.items):,})", on_change="rerun", key=f"{key} {number}"
            ) as popover:
                if popover.open:
                    st.dataframe(pd.Series(note.items, name="Concerned"), hide_index=True, width=360)


def preview(data: Dataset) -> None:
    rows, columns = PREVIEW
    corner = part(data, slice(rows), slice(columns))
    st.dataframe(
        corner.to_frame().set_axis(sample_ids(corner)),
        height=min(200, 35 + 33 * len(corner.samples)),
        placeholder="gap",
    )
    st.caption(f"{'All' if corner.shape == data.shape else 'The first'} {size(corner)}, as read.")


def pictures(data: Dataset, prepared: Dataset | None) -> None:
    before, after = st.columns(2)
    with before:
        chart(figures.distribution(data, f"As read: {content(data)}"), "Distribution as read")
    if prepared:
        with after:
            chart(figures.distribution(prepared, "As analysed"), "Distribution as analysed")
    if missing := int((~np.isfinite(stored(data))).sum()):
        st.caption(f"{counted(missing, 'value')} of {np.prod(data.shape):,} are missing, here:")
        chart(figures.gaps(data), "Gaps")
    else:
        st.caption("No value is missing.")
