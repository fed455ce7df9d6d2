"""Sectors, gene groups and sample traits: what the data has, and tables that add to it."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from tighten.datasets.annotations.sheets import Sheet, Side, group_columns
from tighten.datasets.dataset import DataError, Dataset, Domain, is_dated, sample_ids, sample_noun

from ...session import loading, state
from ...session.uploads import uploaded
from ...widgets.errors import errors_shown
from ...widgets.text import escape
from .overview import steps

MAX_ROWS, MAX_COLUMNS = 5000, 200
MIN_IN_FULL = 1e-4  # a smaller p-value would show as a row of zeros
TAKEN_AS = {"id": "names", "date": "dates", "annotation": "labels", "values": "numbers", "ignored": "nothing"}


def annotations(data: Dataset) -> None:
    origin = state.workspace().chosen_origin()
    groups = "sectors" if data.domain is Domain.STOCKS else "groups"
    if origin.sheets:
        with st.container(gap="xsmall"):
            steps(data.notes[len(origin.reading.dataset.notes) :], "mismatch")
    features, samples = st.columns(2)
    with features:
        _sheets("features", f"A table of {groups}, with a column of {data.noun} ids")
        _show(data.features, f"The {data.noun}s have no {groups} or names.")
    with samples:
        dated = "A table that labels the dates, with a column like 2024-12-31"
        _sheets("samples", dated if is_dated(data) else "A sample sheet with ids, or a CLS file")
        _show(data.samples.set_axis(sample_ids(data)), f"The {sample_noun(data)}s have no labels.")


def _show(table: pd.DataFrame, otherwise: str) -> None:
    if table.empty:
        st.caption(otherwise)
        return
    sizes = table.head(MAX_ROWS).select_dtypes("float").abs()
    tiny = sizes.columns[((sizes > 0) & (sizes < MIN_IN_FULL)).any()]
    formats = dict.fromkeys(tiny, st.column_config.NumberColumn(format="%.2e"))
    height = min(38 + 35 * len(table), 248)
    st.dataframe(table.head(MAX_ROWS), height=height, placeholder="", column_config=formats)
    if len(table) > MAX_ROWS:
        st.caption(f"The first {MAX_ROWS:,} of {len(table):,}.")


def _sheets(side: Side, label: str) -> None:
    """The files that annotate one side, and a box for another."""
    workspace = state.workspace()
    if files := uploaded(label, f"{side} sheet"):
        try:
            workspace.attach(Sheet(side, files[0]))
            loading.dismiss()
        except DataError as error:
            loading.refuse(error)
        st.rerun()
    for position, sheet in enumerate(workspace.chosen_origin().sheets):
        if sheet.side == side:
            _attached(position, sheet)


def _attached(position: int, sheet: Sheet) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/attach_file: {escape(sheet.file.name)}", width="stretch")
        if not sheet.is_cls and st.button("Its columns", key=f"columns of sheet {position}"):
            _columns(sheet)
        st.button("Remove", key=f"remove sheet {position}", on_click=_remove, args=[position])
    if sheet.side == "features":
        with errors_shown():
            if columns := group_columns(state.workspace().chosen_origin().reading.dataset, sheet.table):
                chosen = sheet.group_column if sheet.group_column in columns else None
                st.selectbox(
                    "Group by the column",
                    ["", *columns],
                    format_func=lambda column: column or "Automatic",
                    **state.mirror(f"group_column {position}", chosen or "", partial(_regroup, position)),
                )


@st.dialog("How its columns were taken", width="medium")
def _columns(sheet: Sheet) -> None:
    rows = [
        (escape(heading), TAKEN_AS[verdict.role], verdict.evidence)
        for heading, verdict in sheet.verdicts.items()
    ]
    st.table(pd.DataFrame(rows[:MAX_COLUMNS], columns=["Column", "Taken as", "Because"]), hide_index=True)
    if len(rows) > MAX_COLUMNS:
        st.caption(f"The first {MAX_COLUMNS} of {len(rows):,}.")


def _remove(position: int) -> None:
    sheets = state.workspace().chosen_origin().sheets
    state.workspace().annotate([*sheets[:position], *sheets[position + 1 :]])


def _regroup(position: int, column: str) -> None:
    sheets = list(state.workspace().chosen_origin().sheets)
    sheets[position] = replace(sheets[position], group_column=column or None)
    state.workspace().annotate(sheets)
