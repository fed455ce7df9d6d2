"""Loading the libraries without the garbage collector, which would add a third to the time."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# The collector is the whole process's. A thread that found it paused by another would leave it off for good.
_lock = threading.RLock()


@contextmanager
def lasting_imports() -> Iterator[None]:
    """For the imports at a program's start. They stay for good, so later collections skip them too."""
    with _lock:
        modules, was_enabled = len(sys.modules), gc.isenabled()
        gc.disable()
        try:
            yield
        finally:
            if len(sys.modules) > modules:
                gc.freeze()
            if was_enabled:
                gc.enable()
