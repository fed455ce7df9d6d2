from pathlib import Path

import pytest

from tighten.base.errors import InputError
from tighten.pages.cli import folder


def contents(out):
    return {path.name: path.read_bytes() for path in out.iterdir() if path.name != folder.MANIFEST}


def test_a_second_run_replaces_its_own_files_and_no_others(tmp_path):
    folder.write(tmp_path, {"kept.csv": b"1", "stale.csv": b"1", "edited.csv": b"1"})
    (tmp_path / "notes.txt").write_bytes(b"mine")
    (tmp_path / "edited.csv").write_bytes(b"mine now")
    folder.write(tmp_path, {"kept.csv": b"2"})
    assert contents(tmp_path) == {"kept.csv": b"2", "notes.txt": b"mine", "edited.csv": b"mine now"}


def test_a_file_in_the_way_stops_everything(tmp_path):
    (tmp_path / "scores.csv").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"scores\.csv"):
        folder.write(tmp_path, {"report.html": b"1", "scores.csv": b"1"})
    with pytest.raises(InputError, match="not a folder"):
        folder.write(tmp_path / "scores.csv" / "inside", {"report.html": b"1"})
    assert contents(tmp_path) == {"scores.csv": b"mine"}


@pytest.mark.parametrize("name", ["earlier", "new/folder"])
def test_a_full_disk_leaves_all_as_it_was(tmp_path, monkeypatch, name):
    folder.write(tmp_path / "earlier", {"a.csv": b"1", "b.csv": b"1"})
    write = Path.write_bytes

    def write_until_full(path, content):
        if path.name == "b.csv":
            raise OSError(28, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_until_full)
    with pytest.raises(OSError, match="No space"):
        folder.write(tmp_path / name, {"a.csv": b"2", "b.csv": b"2"})
    assert [path.name for path in tmp_path.iterdir()] == ["earlier"]
    assert contents(tmp_path / "earlier") == {"a.csv": b"1", "b.csv": b"1"}
