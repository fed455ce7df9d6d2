"""The installed command, with a recorder in place of Streamlit's server, and the pages' URLs."""

import os
import shutil
import sys
from importlib.metadata import entry_points
from pathlib import Path
from unittest import mock

import pytest

PORT, THEME = ["--server.port", "8600"], ["--theme.base=dark"]


@pytest.fixture
def started(monkeypatch):
    """The arguments of each start of Streamlit."""
    calls = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda args, **_: calls.append(list(args)))
    return calls


@pytest.fixture
def tighten(started, files, tmp_path, monkeypatch):
    """Run the command, in a folder that holds the halves of a table of prices. Gives its exit status."""
    rows = [line.split(",") for line in (files / "prices.csv").read_text().splitlines()]
    (tmp_path / "folder").mkdir()
    for name, columns in (("a.csv", slice(1, 5)), ("b.csv", slice(5, 9))):
        (tmp_path / name).write_text("\n".join(",".join([row[0], *row[columns]]) for row in rows))
        shutil.copy(tmp_path / name, tmp_path / "folder")
    shutil.copy(tmp_path / "b.csv", tmp_path / "-b.csv")
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["tighten", *arguments])
        try:
            return entry_points(group="console_scripts")["tighten"].load()()
        except SystemExit as stop:
            return stop.code

    with mock.patch.dict(os.environ):
        yield run


def settings(flags):
    words = [word for flag in flags for word in flag.split("=", 1)]
    return dict(zip(words[::2], words[1::2], strict=True))


@pytest.mark.parametrize(
    ("arguments", "flags", "stocks"),
    [
        pytest.param(["a.csv"], [], 4, id="file"),
        pytest.param(["a.csv", "b.csv"], [], 8, id="files"),
        pytest.param(["folder"], [], 8, id="folder"),
        pytest.param([*PORT, "a.csv"], PORT, 4, id="flag_with_space"),
        pytest.param([*THEME, "a.csv"], THEME, 4, id="flag_with_equals"),
        pytest.param(["a.csv", *PORT, "b.csv", *THEME], PORT + THEME, 8, id="any_order"),
        pytest.param(["a.csv", *PORT, "--", "-b.csv"], PORT, 8, id="double_dash"),
    ],
)
def test_the_app_opens_on_the_files(arguments, flags, stocks, tighten, started, visit):
    assert not tighten(*arguments)
    [(verb, script, *passed)] = started
    assert verb == "run"
    assert settings(flags).items() <= settings(passed).items()
    assert visit("/selection", script).selection() == [f"S{number:02}" for number in range(stocks)]


@pytest.mark.parametrize("flags", [[], PORT + THEME], ids=["alone", "flags"])
def test_without_files(flags, tighten, started):
    assert not tighten(*flags)
    [(verb, script, *passed)] = started
    assert verb == "run"
    assert Path(script).name == "app.py"
    assert Path(script).is_file()
    assert settings(flags).items() <= settings(passed).items()


@pytest.mark.parametrize("arguments", ["-h", "--help", "a.csv -h"])
def test_help_starts_nothing(arguments, tighten, started, capsys):
    assert not tighten(*arguments.split())
    assert "tighten" in capsys.readouterr().out
    assert not started


def test_a_missing_file_is_named_and_starts_nothing(tighten, started, capsys):
    status = tighten("a.csv", "nowhere.csv")
    assert status
    assert "nowhere.csv" in f"{status} {capsys.readouterr().err}"
    assert not started


@pytest.mark.parametrize("url", ["/", "/data", "/selection", "/cardinality", "/basin", "/experiments"])
def test_page(url, visit, served):
    assert not visit(f"{url}?v=1&data=synthetic&k=2&sparsity=6").errors
    assert served[-1] == url
