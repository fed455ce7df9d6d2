"""For every test: what is slow, outside data, seeded property tests, and no network beyond loopback."""

import gc
import os
import socket
import sys
from functools import cache
from pathlib import Path

import pytest
from hypothesis import Phase, settings

# Two test workers with a BLAS pool each would fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# By default Python looks for garbage after every 700 new objects, which takes a tenth of the tests' time.
gc.set_threshold(50_000)

# Explaining a failure reruns a test for minutes.
PHASES = [Phase.explicit, Phase.generate, Phase.shrink]
EXAMPLES = int(os.environ.get("TIGHTEN_TEST_EXAMPLES", 50))  # for each property test
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=EXAMPLES, phases=PHASES
)
settings.load_profile("seeded")

TESTS = Path(__file__).parent
OUTSIDE_DATA = Path(os.environ.get("TIGHTEN_TEST_DATA", TESTS.parents[1] / "shared" / "data"))

# Tests that start a server or a cluster, draw pages, or simulate. Any other slow test carries its own mark.
SLOW_PATHS = [
    "browser/",
    "pages/views/",
    "test_wheel.py",
    "released/test_saved.py",
    "released/test_command.py",
    "released/second/test_analyses.py",
    "pages/cli/test_large_files.py",
    "core/studies/",
    "released/test_fits.py::test_study",
]
SLOW_FIXTURES = {"open_page", "visit"}


@pytest.hookimpl(tryfirst=True)  # before `-m` reads the marks
def pytest_collection_modifyitems(items):
    """Mark what is slow by its kind, and put the slowest kinds first, so that both workers end together."""
    for item in items:
        if rank(item) < len(SLOW_PATHS) or SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        # A file's tests share fixtures, and all browser tests share a browser and a server.
        group = "browser" if "browser" in item.fixturenames else item.path.relative_to(TESTS).as_posix()
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=rank)


def rank(item):
    """The test's place in SLOW_PATHS, or one past the last."""
    path = f"{item.path.relative_to(TESTS).as_posix()}::{item.name}"
    return next((at for at, start in enumerate(SLOW_PATHS) if path.startswith(start)), len(SLOW_PATHS))


def pytest_collection_finish():
    """The modules that are loaded by now stay for good, so no garbage collection need look at them again."""
    gc.freeze()


def outside_folder(name):
    if not (OUTSIDE_DATA / name).is_dir():
        pytest.skip(f"the {name} data is not shipped; point TIGHTEN_TEST_DATA at a folder that holds it")
    return OUTSIDE_DATA / name


@pytest.fixture(scope="session")
def reference():
    return outside_folder("reference")


@pytest.fixture(scope="session")
def formats():
    return outside_folder("formats")


@pytest.fixture(autouse=True)
def loopback_only(monkeypatch):
    resolve = socket.getaddrinfo

    def resolve_loopback(host, *args, **kwargs):
        if host not in (None, "localhost", "127.0.0.1", "::1"):
            raise socket.gaierror(f"tests reach loopback only, not {host}")
        return resolve(host, *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", resolve_loopback)


@pytest.fixture(autouse=True)
def main_module_kept():
    """Streamlit's AppTest leaves the app as `__main__`, which a later test's subprocess would then run."""
    main = sys.modules["__main__"]
    yield
    sys.modules["__main__"] = main


@pytest.fixture(autouse=True)
def no_download_in_memory(monkeypatch):
    """A set that one test downloaded would spare the next its download. Bundled sets are unpacked once."""
    from tighten.datasets.sources import bundled, remote  # here, as NumPy must load after its threads are set

    shared, own = bundled._kept, cache(bundled._kept.__wrapped__)
    monkeypatch.setattr(bundled, "_kept", lambda name: (own if name in remote.SOURCES else shared)(name))


@pytest.fixture(scope="session", autouse=True)
def no_search_for_components():
    """Each AppTest would spend half a second looking through the installed packages. The app needs none."""
    from streamlit.components.v2.component_manager import BidiComponentManager

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BidiComponentManager, "discover_and_register_components", lambda *_, **__: None)
        yield
