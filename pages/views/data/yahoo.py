"""From tickers to prices and sectors."""

from collections.abc import Sequence
from datetime import date, timedelta

import streamlit as st

from tighten.datasets.readers import Reading
from tighten.datasets.sources import yahoo
from tighten.datasets.words import counted, listed

from ...session import loading as session
from ...widgets.errors import errors_shown
from ...widgets.text import escape
from ...widgets.work import progress_shown


def yahoo_form() -> None:
    today = date.today()
    with st.form("yahoo", border=False):
        typed, first, last = st.columns([3, 1, 1])
        text = typed.text_input(
            "Tickers, as Yahoo spells them",
            placeholder="AAPL MSFT XOM BRK-B 7203.T",
            key="tickers",
            persist_state="session",
        )
        start, end = (
            column.date_input(label, day, date(1962, 1, 1), today, key=label, persist_state="session")
            for column, label, day in ((first, "From", today - timedelta(days=5 * 365)), (last, "To", today))
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            asked = st.form_submit_button("Fetch prices", type="primary")
            ready_made = st.checkbox(
                f"Include {len(yahoo.KNOWN_SECTORS)} large US stocks from {len(yahoo.READY_MADE)} sectors",
                help=" ".join(yahoo.KNOWN_SECTORS),
                key="ready_made",
                persist_state="session",
            )
    if asked:
        _fetch(
            yahoo.parse_tickers(" ".join([text, *(yahoo.KNOWN_SECTORS if ready_made else ())])), start, end
        )
    if outcome := st.session_state.get("yahoo_outcome"):
        _show_failures(*outcome)


def _fetch(tickers: Sequence[str], start: date, end: date, again: bool = False) -> None:
    with errors_shown(), progress_shown():
        result = yahoo.download(tickers, start, end)
        st.session_state.yahoo_outcome = result, (tickers, start, end)
        if result.dataset is not None:
            before = session.origin()
            sheets = before.sheets if again and before else {}
            session.adopt(session.Origin(Reading(result.dataset), sheets=sheets), again=again)


def _show_failures(result: yahoo.Download, request: tuple[Sequence[str], date, date]) -> None:
    in_use = (source := session.origin()) is not None and source.reading.dataset is result.dataset
    lines = [
        f"**No {what} for {escape(listed(tickers))}.** {escape(failure.value)}"
        for what, failure, tickers in result.losses
    ]
    if not lines or (result.dataset is not None and not in_use):
        return
    if result.dataset is None:
        st.error("  \n".join([*lines, "The data in use is unchanged."]), icon=":material/error:")
    else:
        kept = f"Kept the {counted(result.dataset.shape[1], 'stock')} that arrived."
        st.warning("  \n".join([*lines, kept]), icon=":material/warning:")
    if st.button("Retry what is missing", icon=":material/refresh:"):
        _fetch(*request, again=in_use)
        st.rerun()
