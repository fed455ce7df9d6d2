"""Getting an experiment's result: the quick version at once, the paper's size and its data on request."""

import streamlit as st

from tighten.base.memo import Memo
from tighten.datasets.sources.remote import fetch
from tighten.studies import Study

from ...paper.experiments import EXPERIMENTS
from ...paper.genes import missing_sets
from ...widgets.errors import errors_shown
from ...widgets.work import progress_shown

# Seeded, and from public data only, so that visitors can share them.
_studies: Memo[Study] = Memo(32)


def finished(name: str) -> Study | None:
    """The result at the paper's size, where it has been run."""
    return _studies.peek(_key(name, full=True))


def computed(name: str, *, full: bool) -> Study:
    with errors_shown(stop=True), progress_shown():
        return _studies.get(_key(name, full), lambda: EXPERIMENTS[name].compute(full=full))


def offer_full_size(name: str) -> None:
    """A button, which gives way to Stop and a progress bar while the study runs."""
    slot = st.empty()
    explanation = "More runs and more cases: up to a few minutes. Any other click stops it too."
    if slot.button("Run at full size", icon=":material/play_arrow:", help=explanation, type="primary"):
        with slot.container(horizontal=True, vertical_alignment="center"):
            st.button("Stop", icon=":material/stop:")
            computed(name, full=True)
        st.rerun()


def offer_download() -> None:
    if not (missing := missing_sets()):
        return
    label = f"Download the paper's {' and '.join(missing)} data"
    if st.button(label, icon=":material/cloud_download:", help="From GitHub, once; a few megabytes."):
        with errors_shown():
            with st.spinner("Downloading…"):
                for name in missing:
                    fetch(name)
            st.rerun()


def _key(name: str, full: bool) -> tuple[object, ...]:
    return name, full, *(missing_sets() if name == "genes" else ())
