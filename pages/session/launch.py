"""The files of `tighten FILE…`: the only paths on the server that the app reads."""

import streamlit as st

from tighten.datasets.dataset import DataError
from tighten.datasets.readers import files_at

from ..cli.command import launch_paths
from .loading import Attempt, attempt, settle, show_trouble, wait_for


def open_launch_files() -> None:
    """Load them once for each visitor. A question or a failure shows on every page until it is dealt with."""
    if not (paths := launch_paths()):
        return
    if "launched" not in st.session_state:
        try:
            wait_for(Attempt(files_at(*paths), at_launch=True))
        except DataError as error:
            wait_for(Attempt((), at_launch=True, error=error))
        st.session_state.launched = True
    with st.container():
        if (waiting := attempt()) and waiting.at_launch:
            settle()
            show_trouble(at_launch=True)
