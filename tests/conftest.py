"""Fixtures for every test: outside data, seeded property tests, and no network beyond loopback."""

import os
import socket
import sys
from pathlib import Path

import pytest
from hypothesis import Phase, settings

# Two test workers with a BLAS pool each would fight over the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Explaining a failure reruns a test for minutes.
PHASES = [Phase.explicit, Phase.generate, Phase.shrink]
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, phases=PHASES
)
settings.load_profile("seeded")

OUTSIDE_DATA = Path(os.environ.get("TIGHTEN_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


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
def no_set_in_memory():
    """A set that one test downloaded would spare the next its download."""
    from tighten.datasets.sources import bundled  # here, as NumPy must load after its threads are set

    bundled._kept.cache_clear()
