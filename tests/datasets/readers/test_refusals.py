"""Bad, damaged and oversized files raise our own error and nothing else."""

import gzip
import io
import pickle
import tracemalloc
from contextlib import suppress

import h5py
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from made_up.labels import classes_in

from tighten.datasets import read
from tighten.datasets.dataset import DataError
from tighten.datasets.readers import File, read_annotation_table, read_gene_sets
from tighten.datasets.readers.base import limits

FORMATS = [
    *["prices.csv", "long.csv", "yfinance.csv", "expression.tsv", "french.csv", "GSE1_series_matrix.txt"],
    *["gct", "gzip", "zip", "excel", "parquet", "10x", "rda"],
]
INSERTS = st.sampled_from([b"", b"\n", b",", b"\t", b'"', b"-", b"9999999999", b"\xff"]) | st.binary(
    max_size=4
)
DAMAGE = st.lists(
    st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 4, 30, 10**6]), INSERTS), min_size=1, max_size=3
)


def damaged(content, damage):
    """Each (where, length, insert) replaces a stretch of bytes; the longest cuts the file short."""
    for where, length, insert in damage:
        start = int(where * len(content))
        content = content[:start] + insert + content[start + (len(insert) if length == 4 else length) :]
    return content


def check_sound_or_refused(load, files, damage, which=0):
    name = list(files)[which % len(files)]
    with suppress(DataError):
        dataset = load(files | {name: damaged(files[name], damage)})
        assert dataset.values.shape == dataset.shape
        assert dataset.samples.index.is_unique and dataset.features.index.is_unique
        assert not np.isinf(dataset.to_frame()).any(axis=None)


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMATS)
@settings(max_examples=40)
@given(damage=DAMAGE, which=st.integers(0, 2))
def test_damaged_data(load, specimens, form, damage, which):
    check_sound_or_refused(load, specimens[form], damage, which)


@pytest.mark.slow
@pytest.mark.parametrize("form", ["10x.h5", "h5ad"])
@settings(max_examples=10)  # each starts a process
@given(damage=st.lists(st.tuples(st.floats(0, 1), st.just(4), INSERTS), min_size=3, max_size=9))
def test_damaged_hdf5(load, specimens, form, damage):
    check_sound_or_refused(load, specimens[form], damage)


@pytest.mark.slow
def test_a_file_that_sends_the_hdf5_library_into_a_loop(load, specimens, monkeypatch):
    monkeypatch.setattr("tighten.datasets.readers.formats.trial.PATIENCE_SECONDS", 1)
    content = specimens["h5ad"]["cells.h5ad"]
    strings = content.index(b"GCOL") + 16  # the heap of strings; an entry of size 0 is never left behind
    with pytest.raises(DataError, match="damaged"):
        load(content[:strings] + bytes(16) + content[strings + 16 :])


@pytest.mark.parametrize(
    ("reader", "content"),
    [
        (read_annotation_table, b'id,group\nS1,"a, b"\nS2,c\n'),
        (classes_in, b"3 2 1\n# a b\n0 1 1\n"),
        (read_gene_sets, b"one\tna\tA\tB\ntwo\tna\tC\n"),
    ],
)
@given(damage=DAMAGE)
def test_damaged_annotations(reader, content, damage):
    with suppress(DataError):
        assert reader(File("file", damaged(content, damage))) is not None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Date,A,B\n", "no rows"),
        ("name,city\nAda,London\nBo,Oslo\n", "No column holds numbers"),
        ("gene,A,B\nG1,1,2\nG2,1,234,5\nG3,1,2\nG4,1,2\n", "'G2 1 234 5' has 4 cells"),
        ('gene,A,B\nG1,"1,2\nG2,3,4\n', "quote is never closed"),
        ("gene  A  B\nG1    1  2\nG2       4\nG3    5  6\n", "spaces do not show which"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary data"),
        (gzip.compress(b"gene,A\nG1,1\n", mtime=0)[:-9], "cut short"),
    ],
)
def test_the_message_names_the_file_and_the_cause(load, content, cause):
    with pytest.raises(DataError, match=rf"^data\.csv: .*{cause}"):
        load(content)


def test_bad_arguments(tmp_path):
    (path := tmp_path / "a.csv").write_text("gene,A,B\nG1,1,2\nG2,3,4\n")
    for paths, hints, cause in [
        ([tmp_path / "b.csv"], {}, "no such file"),
        ([], {}, "no data file"),
        ([7], {}, "takes the paths"),
        ([path], {"kind": "stocks"}, "kind must be one of 'prices'"),
    ]:
        with pytest.raises(DataError, match=cause):
            read(*paths, **hints)


@pytest.mark.parametrize("name", ["table.pkl", "table.csv", "table.h5ad"])
def test_nothing_is_unpickled(load, tmp_path, name):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    with pytest.raises(DataError):
        load(pickle.dumps(Trap()), name)
    assert not (tmp_path / "sprung").exists()


def edited(specimens, edit):
    buffer = io.BytesIO(specimens["h5ad"]["cells.h5ad"])
    with h5py.File(buffer, "r+") as store:
        del store["X"]
        edit(store)
    return buffer.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize("way", ["link", "storage", "virtual"])
def test_hdf5_never_reads_another_file(load, specimens, tmp_path, way):
    other = str(tmp_path / "other.h5")
    with h5py.File(other, "w") as store:
        store["X"] = np.ones((6, 9))

    def point_outside(store):
        if way == "link":
            store["X"] = h5py.ExternalLink(other, "X")
        elif way == "storage":
            store.create_dataset("X", (6, 9), "u1", external=[(other, 0, 54)])
        else:
            layout = h5py.VirtualLayout((6, 9), float)
            layout[:] = h5py.VirtualSource(other, "X", (6, 9))
            store.create_virtual_dataset("X", layout)

    with pytest.raises(DataError, match="refers to data in other files"):
        load(edited(specimens, point_outside))


@pytest.mark.parametrize(("array", "place", "value"), [("indices", 0, 10**6), ("indptr", -1, 0)])
@pytest.mark.usefixtures("no_trial_process")
def test_wrong_sparse_indices(load, specimens, array, place, value):
    def misplace(store):
        store[f"layers/counts/{array}"][place] = value

    with pytest.raises(DataError, match="damaged"):
        load(edited(specimens, misplace))


@pytest.mark.slow
def test_small_files_that_claim_to_be_huge(load, specimens):
    workbook = openpyxl.Workbook()
    workbook.active["A1"] = workbook.active["XFD1048576"] = 1
    workbook.save(far_corner := io.BytesIO())
    banner = b"%%MatrixMarket matrix coordinate integer general\n"
    for content in [
        far_corner.getvalue(),
        edited(specimens, lambda store: store.create_dataset("X", (10**5, 10**5), float, chunks=(10, 10))),
        specimens["10x"] | {"matrix.mtx": banner + b"9 6 9000000000\n1 1 1\n"},
        "#1.2\n900000\t900000\nName\tDescription\tA\nG1\tna\t1\n",
        "date,ticker,close\n" + "".join(f"{day},T{day},1\n" for day in range(20_000, 40_000)),
    ]:
        with pytest.raises(DataError, match="limit of 250,000,000 cells"):
            load(content)


@pytest.mark.parametrize("packing", ["gzip", "zip", "zip of gzip", "text"])
def test_limits_act_before_memory_is_spent(load, zipped, monkeypatch, packing):
    monkeypatch.setattr("tighten.datasets.readers.base.files.CHUNK", 10**5)
    monkeypatch.setattr(limits, "MAX_CELLS" if packing == "text" else "MAX_UNPACKED_BYTES", 10**6)
    text = b"0,0,0,0,0\n" * 10**6
    packed = {"gzip": gzip.compress(text, 1), "text": text}
    content = packed.get(packing) or zipped({"a": text if packing == "zip" else packed["gzip"]})
    tracemalloc.start()
    try:
        with pytest.raises(DataError, match="limit of 1,000,000"):
            load(content)
        assert tracemalloc.get_traced_memory()[1] < len(text) / 10
    finally:
        tracemalloc.stop()


def test_the_limit_on_bytes_holds_for_all_files_together(load, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100)
    with pytest.raises(DataError, match="limit of 100 bytes"):
        load({"a.csv": "x" * 60, "b.csv": "x" * 60})


def test_a_large_single_cell_matrix_is_within_the_limits():
    limits.check_shape(50_000, 20_000, stored=50_000_000)
    with pytest.raises(DataError, match="cells"):
        limits.check_shape(50_000, 20_000)
