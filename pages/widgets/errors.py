"""Tell the user's mistakes from ours, and show neither as a traceback."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from tighten.base.errors import InputError

from .text import escape

OUR_FAULT = (
    "Something went wrong, and it is our fault, not yours. Your data and settings are safe. Try another "
    "setting or page; the server's log has the details for a bug report."
)

logger = logging.getLogger("tighten")


@contextmanager
def errors_shown(*, stop: bool = False) -> Iterator[None]:
    """Turn an error into a message. With `stop`, the rest of the page is left out."""
    try:
        yield
    except InputError as error:
        st.error(escape(error), icon=":material/error:")
    except MemoryError:
        st.error("This needs more memory than there is. Use less data.", icon=":material/error:")
    except Exception:
        logger.exception("A page failed")
        st.error(OUR_FAULT, icon=":material/bug_report:")
    else:
        return
    if stop:
        st.stop()
