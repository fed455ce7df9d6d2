"""One thread for the whole server, which gives back the memory of visitors who have left."""

import ctypes
import gc
import logging
import sys
import threading
import time
from contextlib import suppress
from typing import Any

from streamlit import runtime
from streamlit.runtime.state import SafeSessionState

from ..analysis.saved.visits import Visits

SWEEP_SECONDS = 2

logger = logging.getLogger("tighten")
visits = Visits(lambda session: runtime.get_instance().is_active_session(session))
garbage_left = threading.Event()
_started = threading.Lock()
_states: dict[str, SafeSessionState] = {}


def look_after(session: str, state: SafeSessionState) -> None:
    """The first call starts the thread."""
    _states[session] = state
    if _started.acquire(blocking=False):
        threading.Thread(target=_keep_house, name="housekeeping", daemon=True).start()


def _keep_house() -> None:
    stopped: Any = runtime.get_instance().stopped  # a future, though typed as any awaitable
    loop = stopped.get_loop()
    while not loop.is_closed():
        try:
            if garbage_left.is_set():
                garbage_left.clear()
                _return_memory()
            for session in visits.sweep():
                loop.call_soon_threadsafe(_close, session)
        except Exception:
            logger.exception("Housekeeping failed")
        time.sleep(SWEEP_SECONDS)


def _close(session: str) -> None:
    """Streamlit keeps an ended session, and all that its widgets refer to, until some later one ends."""
    server = runtime.get_instance()
    if not server.is_active_session(session):
        server.close_session(session)
        # Even then, its loop holds on to the session that it served last.
        if (state := _states.pop(session, None)) is not None:
            for key in state.filtered_state:
                del state[key]
    garbage_left.set()


def _return_memory() -> None:
    """Python, Arrow and the C library each hold on to what has been freed."""
    gc.collect()
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    with suppress(AttributeError, OSError, TypeError):  # only glibc has this, and needs it
        ctypes.CDLL(None).malloc_trim(0)
