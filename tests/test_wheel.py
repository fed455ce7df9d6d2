"""The wheel holds everything, and works from outside the checkout."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

TOP = Path(__file__).parents[1]
INSTALLED_AS = {"core": "tighten", "datasets": "tighten/datasets", "pages": "tighten/pages"}
BESIDE_THEM = ["app.py", "LICENSE", "pyproject.toml", "README.md"]
DRAW_EVERY_PAGE = """
from pathlib import Path
from streamlit.testing.v1 import AppTest
import tighten

app = AppTest.from_file(Path(tighten.__file__).parent / "_app" / "app.py", default_timeout=120).run()
for page in ("data", "selection"):
    app.switch_page(f"../pages/{page}.py").run()
    assert not app.exception and not app.error
print(tighten.__file__, app.subheader[0].value)
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, so that nothing is left over from an earlier build."""
    source = tmp_path_factory.mktemp("source")
    for folder in [*INSTALLED_AS, ".streamlit"]:
        shutil.copytree(TOP / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in BESIDE_THEM:
        shutil.copy(TOP / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--skip-dependency-check"]
    subprocess.run(build, cwd=source, check=True, stdout=subprocess.DEVNULL)
    return next(source.glob("dist/*.whl"))


def test_no_file_is_left_out_and_no_other_name_is_taken(wheel):
    packed = set(zipfile.ZipFile(wheel).namelist())
    wanted = {
        f"{package}/{path.relative_to(TOP / folder).as_posix()}"
        for folder, package in INSTALLED_AS.items()
        for path in (TOP / folder).rglob("*.*")
        if "__pycache__" not in path.parts
    }
    assert not {*wanted, "tighten/_app/.streamlit/config.toml"} - packed
    assert {name.split("/")[0].split("-")[0] for name in packed} == {"tighten"}


def test_installed_elsewhere_it_analyses_and_draws(wheel, tmp_path, monkeypatch):
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-index", "--no-compile"]
    subprocess.run([*install, "--target", site, wheel], check=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(site))

    subprocess.run([site / "bin" / "tighten", "--data", "tissue", "-k", "1", "--out", "results"], check=True)
    assert "Theme" in (tmp_path / "results" / "selection.csv").read_text(encoding="utf-8")
    printed = subprocess.check_output([sys.executable, "-c", DRAW_EVERY_PAGE], text=True)
    assert printed.startswith(str(site))
    assert "of 452 stocks" in printed
