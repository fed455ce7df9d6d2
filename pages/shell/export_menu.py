"""Getting an analysis out of the app, and back in."""

import streamlit as st

from ..analysis import saved
from ..analysis.analysis import Analysis
from ..analysis.settings import OWN_DATA
from ..export.account import all_tables
from ..export.program import PREPARED_FILE, needs_prepared_file, snippet
from ..export.report import report
from ..export.spreadsheets import to_csv_archive, to_workbook
from ..session import state
from ..widgets.charts import IMAGE_FORMAT
from ..widgets.downloads import download_button
from ..widgets.errors import errors_shown
from ..widgets.text import escape


def export_menu(analysis: Analysis) -> None:
    menu = st.popover("Export", icon=":material/ios_share:", key="export", on_change="rerun")
    if not menu.open:
        return
    results, settings, python = menu.tabs(["Results", "Link and settings", "Python"], width=520)
    sets = state.workspace().gene_sets  # a download is built outside the session
    with results:
        with st.container(horizontal=True):
            download_button("Report", "tighten-report.html", lambda: report(analysis, sets))
            download_button("Excel workbook", "tighten.xlsx", lambda: to_workbook(all_tables(analysis, sets)))
            download_button(
                "All CSV files", "tighten-tables.zip", lambda: to_csv_archive(all_tables(analysis, sets))
            )
        st.caption("The report is one page that opens offline. All three hold the evidence computed so far.")
        st.radio(
            "The camera on each chart saves",
            ["PNG", "SVG"],
            horizontal=True,
            **state.mirror("camera", IMAGE_FORMAT.get(), IMAGE_FORMAT.set),
        )
    with settings:
        _link_and_file(analysis)
    with python:
        st.code(snippet(analysis), wrap_lines=True)
        if needs_prepared_file(analysis):
            download_button(
                "The data that it reads", PREPARED_FILE, lambda: analysis.data.to_frame().to_parquet()
            )


def _link_and_file(analysis: Analysis) -> None:
    if analysis.settings.data == OWN_DATA:
        st.caption("A link cannot carry your own data. Save the settings, and open them once it is loaded.")
    else:
        st.code(f"{st.context.url or ''}?{saved.to_query(analysis.settings)}", language=None, wrap_lines=True)
    source = analysis.problem.source
    download_button(
        "Save settings", "tighten-settings.json", lambda: saved.to_file(analysis.settings, source)
    )
    st.file_uploader(
        "Open saved settings", "json", key="settings_file", max_upload_size=5, on_change=_note_settings_file
    )


def _note_settings_file() -> None:
    if upload := st.session_state.settings_file:
        st.session_state.update(settings_to_open=upload.getvalue(), export=False)


def open_saved() -> None:
    """Take up a link or a settings file that has just arrived. A bad one changes nothing."""
    with errors_shown():
        _follow_link()
    if (content := st.session_state.pop("settings_to_open", None)) is not None:
        with errors_shown():
            if warning := state.workspace().reopen(saved.from_file(content)):
                st.warning(escape(warning), icon=":material/warning:")
            st.toast("The settings are restored.", icon=":material/check:")


def _follow_link() -> None:
    query = st.query_params.to_dict()
    if query != st.session_state.get("query", {}):
        st.session_state.update(query=query, linked=None)
        if linked := saved.from_query(query):
            state.workspace().adopt(linked)
            st.session_state.linked = linked
    elif st.session_state.get("linked") not in (None, state.settings()):
        # The address no longer says what is on the page.
        st.session_state.linked = None
        st.query_params.clear()
