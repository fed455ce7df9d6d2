import sys

import pytest

from tighten.pages.cli.command import main, split_arguments


def test_files_and_flags_may_come_in_any_order():
    arguments = ["a.csv", "--server.port", "8600", "b.csv", "--theme.base=dark", "--", "-c.csv"]
    assert split_arguments(arguments) == (
        ["a.csv", "b.csv", "-c.csv"],
        ["--server.port", "8600", "--theme.base=dark"],
    )


def test_a_missing_file_is_named(monkeypatch):
    monkeypatch.setattr(sys, "argv", ["tighten", "nowhere.csv"])
    with pytest.raises(SystemExit, match=r"no file or folder 'nowhere\.csv'"):
        main()
