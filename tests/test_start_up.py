"""What a new process loads, as it uses more and more of Tighten."""

import json
import subprocess
import sys

import pytest

import tighten

pytestmark = pytest.mark.slow

STEP_BY_STEP = """
import json, sys
import tighten
from tighten.base.start_up import lasting_imports

seen = {"package": list(sys.modules), "names": dir(tighten)}
with lasting_imports():
    tighten.analyse
    seen["analyse"] = list(sys.modules)
    import tighten.pages.shell.frame, tighten.pages.shell.sidebar
    seen["app"] = list(sys.modules)
print(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def seen():
    printed = subprocess.check_output([sys.executable, "-c", STEP_BY_STEP])
    return {step: set(names) for step, names in json.loads(printed).items()}


def test_importing_tighten_needs_neither_pandas_nor_an_extra(seen):
    assert not {"pandas", "sklearn", "dask"} & seen["package"]


def test_analyse_is_listed_before_it_is_loaded_and_loads_no_streamlit(seen):
    assert "analyse" in seen["names"]
    assert "streamlit" not in seen["analyse"]
    assert not hasattr(tighten, "analyze")


def test_heavy_libraries_wait_until_they_are_needed(seen):
    assert "streamlit" in seen["app"]
    heavy = {"anndata", "dask", "h5py", "pooch", "rdata", "scipy.stats", "sklearn", "xlsxwriter", "yfinance"}
    assert not seen["app"] & heavy
