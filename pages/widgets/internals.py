"""Every use of a Streamlit name that is not public. If a new version changes one, the app does without it."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, wraps
from pathlib import PurePosixPath
from typing import Any, ParamSpec, TypeVar

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Session:
    """A browser's connection. Unlike `st.session_state`, `state` can be reached from any thread."""

    id: str
    state: Any


def _optional(function: Callable[Parameters, Result]) -> Callable[Parameters, Result | None]:
    """Give None where `function` fails, and log that the first time."""

    @wraps(function)
    def guarded(*args: Parameters.args, **keywords: Parameters.kwargs) -> Result | None:
        try:
            return function(*args, **keywords)
        except Exception:
            _warn_once(function.__name__)
            return None

    return guarded


@cache
def _warn_once(name: str) -> None:
    logging.getLogger("tighten").warning("This Streamlit does not allow %s", name, exc_info=True)


def _server() -> Any:
    from streamlit import runtime

    return runtime.get_instance()


def _context() -> Any:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx(suppress_warning=True)


@_optional
def uninterrupted_state() -> Any:
    """What `st.session_state` wraps. The wrapper ends the run at any access, if another click has come."""
    context = _context()
    return context and context.session_state._state


@_optional
def is_unknown_to_browser(key: str) -> bool:
    """Whether the click that began this run came without a value for this widget."""
    state: Any = uninterrupted_state()
    return state._key_id_mapper.get_id_from_key(key, None) not in state._new_widget_state.states


@_optional
def is_back_or_forward() -> bool:
    """Whether the browser's history began this run."""
    return _context().is_history_navigation


@_optional
def is_rerun(ending: BaseException) -> bool:
    """Whether another run follows at once, as it does not after `st.stop`."""
    from streamlit.runtime.scriptrunner import RerunException

    return isinstance(ending, RerunException)


@_optional
def current_session() -> Session:
    """Only where its end can be noticed, as whatever is kept for it would otherwise be kept for ever."""
    context = _context()
    _server().is_active_session(context.session_id)
    return Session(context.session_id, context.session_state)


@_optional
def is_connected(session: str) -> bool:
    return _server().is_active_session(session)


@_optional
def call_on_server_thread(function: Callable[[], None]) -> None:
    loop = _server().stopped.get_loop()
    if not loop.is_closed():
        loop.call_soon_threadsafe(function)


@_optional
def close(session: Session) -> None:
    """Streamlit keeps an ended session, and all that its widgets refer to, until some later one ends."""
    _server().close_session(session.id)
    # Even then, its loop holds on to the session that it served last.
    for key in session.state.filtered_state:
        del session.state[key]
    session.state._state._new_widget_state.widget_metadata.clear()  # the callbacks refer to the data


@_optional
def set_option(name: str, value: Any) -> None:
    """`st.set_option` refuses the server's options."""
    from streamlit import config

    config.set_option(name, value)


@_optional
def keep_unsent_messages() -> None:
    """A new run would drop them, even a widget's value or the reply that an upload is waiting for."""
    from streamlit.runtime import forward_msg_queue

    forward_msg_queue._LIFECYCLE_MSG_TYPES |= {"delta", "file_urls_response", "backend_operation_response"}


@_optional
def keep_downloads(seconds: float) -> None:
    """Streamlit deletes a file that a click has built once any two runs end, even before it is fetched."""
    files = _server().media_file_mgr
    build, lock, in_use = files.execute_deferred, files._lock, files._files_by_session_and_coord

    def build_and_keep(button: str) -> str:
        url: str = build(button)
        with lock:
            in_use[button] = {"download": PurePosixPath(url).stem}
        release = threading.Timer(seconds, files.clear_session_refs, [button])
        release.daemon = True
        release.start()
        return url

    files.execute_deferred = build_and_keep


@_optional
def release_upload(upload: Any) -> None:
    """Streamlit would hold every upload until the session ends."""
    context = _context()
    context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)
