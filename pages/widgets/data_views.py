"""What was read and what was done to it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from tighten.datasets.cleaning import counted, sample_ids, sample_noun, stored
from tighten.datasets.dataset import Dataset, Note
from tighten.datasets.expression import is_raw
from tighten.datasets.findings import listed
from tighten.datasets.returns import SPLITS_LEFT_IN
from tighten.pages.figures import data as figures

from . import state
from .charts import chart
from .text import escape

PREVIEW = 100, 40
ITEMS_IN_LINE = 4


def size(data: Dataset) -> str:
    return f"{counted(data.shape[0], sample_noun(data))} × {counted(data.shape[1], data.noun)}"


def content(data: Dataset) -> str:
    """What the values are, in a word or two."""
    if data.kind == "expression":
        return "raw intensities" if is_raw(data) else "log-scale expression"
    if data.kind == "prices":
        return "unadjusted prices" if data.unadjusted else "prices"
    if data.kind == "returns":
        return "returns in percent" if data.percent else "returns"
    return "counts" if data.kind == "counts" else "measurements"


def split_fix(prepared: Dataset) -> None:
    for note in prepared.notes:
        if note.text.startswith(SPLITS_LEFT_IN):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(escape(note.text), icon=":material/warning:")
                st.button(
                    "Set them aside", on_click=lambda: state.update(set_aside_splits=True), type="primary"
                )


def steps(notes: Sequence[Note]) -> None:
    """Every note in order, each with the ids that it concerns."""
    if not notes:
        st.caption("Nothing: the values are analysed as they were read.")
    for number, note in enumerate(notes):
        icon = ":orange[:material/warning:]" if note.warning else ":gray[:material/check:]"
        few = 0 < len(note.items) <= ITEMS_IN_LINE
        items = f" :gray[{escape(listed(note.items))}]" if few else ""
        with st.container(horizontal=True, wrap=False):
            st.markdown(f"{icon} {escape(note.text)}{items}", width="stretch")
            if len(note.items) > ITEMS_IN_LINE:
                label = f"List {len(note.items):,}"
                with st.popover(label, type="tertiary", on_change="rerun", key=f"note {number}") as popover:
                    if popover.open:
                        st.dataframe(pd.Series(note.items, name="Concerned"), hide_index=True, width=320)


def preview(data: Dataset) -> None:
    rows, columns = PREVIEW
    corner = replace(
        data,
        values=data.values[:rows, :columns],
        samples=data.samples[:rows],
        features=data.features[:columns],
    )
    st.dataframe(corner.to_frame().set_axis(sample_ids(corner)), height=213, placeholder="missing")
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
