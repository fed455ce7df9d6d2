"""The ways in: files, a pasted table, Yahoo, the built-in sets and the paper's downloads."""

from dataclasses import replace
from typing import Any, get_args

import streamlit as st

from tighten.datasets.dataset import Kind
from tighten.datasets.readers import File, Question, Reading
from tighten.datasets.readers.base import limits
from tighten.datasets.readers.base.reading import Orientation
from tighten.datasets.sources import remote
from tighten.datasets.sources.bundled import CATALOGUE, load

from ...analysis.settings import OWN_DATA
from ...session import loading as session
from ...session import state
from ...widgets.errors import errors_shown
from ...widgets.text import escape
from .yahoo import yahoo_form

BASIC_HINTS = {
    "kind": ("The values are", get_args(Kind)),
    "orientation": ("The table has", get_args(Orientation)),
    "decimal": ("Decimal mark", (".", ",")),
}


def sources() -> None:
    """Draw the chooser, and load what it is given."""
    panels = {
        "Upload files": _upload,
        "Paste a table": _paste,
        "Yahoo Finance": yahoo_form,
        "Built-in sets": _built_in,
        "The paper's gene data": _papers,
    }
    with st.container(border=True):
        chosen = st.segmented_control(
            "Source",
            panels,
            default="Upload files",
            required=True,
            label_visibility="collapsed",
            key="source",
            persist_state="session",
        )
        panels[chosen]()
        session.settle()
        session.show_trouble()
        _second_try()


def _upload() -> None:
    # A new key empties the uploader, so that the next file replaces this one and does not join it.
    batch = st.session_state.setdefault("upload_batch", 0)
    earlier = session.attempt() or session.origin()
    box, options = st.columns([3, 1], vertical_alignment="bottom")
    with options.container(gap="xsmall"):
        folder = st.checkbox("A whole folder", help="Such as the folder that 10x's Cell Ranger writes.")
        held = earlier.files if earlier else ()
        adding = bool(held) and st.checkbox(
            "Add to the last files", help="Read the new files together with those given last."
        )
    uploads = box.file_uploader(
        "Prices, returns or expression: CSV, Excel, Parquet, GEO, GCT, 10x, .h5ad or R, zipped or not",
        accept_multiple_files="directory" if folder else True,
        help="Give several files at once where they belong together: one for each ticker, a GCT with its "
        "CLS, or 10x's three. For files too large to upload, start the app with `tighten FILE…`. It reads up "
        f"to {limits.MAX_BYTES / 1e9:g} GB, {limits.MAX_UNPACKED_BYTES / 1e9:g} GB out of archives, and "
        f"{limits.MAX_CELLS / 1e6:g} million cells.",
        key=f"upload {batch}",
    )
    if uploads:
        files = [File(upload.name, upload.getvalue()) for upload in uploads]
        if adding:
            names = {file.name for file in files}
            files += [file for file in held if file.name not in names]
        session.wait_for(session.Attempt(files))
        st.session_state.upload_batch += 1
        st.rerun()


def _paste() -> None:
    with st.form("paste", border=False):
        text = st.text_area(
            "Cells copied from a spreadsheet, with their header row",
            placeholder="Date\tAAPL\tMSFT\n2024-01-02\t185.64\t370.87",
            key="pasted",
            persist_state="session",
        )
        if st.form_submit_button("Read the table", type="primary"):
            session.wait_for(session.Attempt([File(session.PASTED, text.encode(errors="replace"))]))


def _built_in() -> None:
    titles = {name: entry.title for name, entry in CATALOGUE.items()}
    if own := state.own_data():
        titles[OWN_DATA] = f"Your data: {escape(own.name)}"
    current = state.settings().data
    st.pills(
        "Data set",
        titles,
        format_func=titles.__getitem__,
        required=True,
        label_visibility="collapsed",
        **state.mirror("built_in", current if current in titles else None, state.workspace().switch_to),
    )
    if current in CATALOGUE:
        st.caption(escape(CATALOGUE[current].description))


def _papers() -> None:
    for column, (name, source) in zip(st.columns(2), remote.SOURCES.items(), strict=True):
        verb = "Open" if remote.is_cached(name) else "Download"
        asked = column.button(f"{verb} the {name} data")
        column.caption(escape(f"{source.description} {source.credit}."))
        if asked:
            with errors_shown(), st.spinner("Fetching…"):
                session.adopt(session.Origin(Reading(load(name))))
    st.caption("Neither comes with the app. Each is downloaded once from GitHub, checked and kept.")


def _second_try() -> None:
    """A wrong guess can be why a file failed, and then there is no reading whose choices could be changed."""
    waiting = session.attempt()
    if not waiting or not waiting.files or waiting.again or isinstance(waiting.error, Question):
        return
    with st.expander("Say what the file holds, and try again"), st.form("second try", border=False):
        hints: dict[str, Any] = {
            name: column.selectbox(label, options, index=None, placeholder="Guess")
            for column, (name, (label, options)) in zip(st.columns(3), BASIC_HINTS.items(), strict=True)
        }
        if st.form_submit_button("Try again"):
            session.wait_for(replace(waiting, hints=replace(waiting.hints, **hints), error=None))
            st.rerun()
