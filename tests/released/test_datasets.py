import anndata
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from tighten import datasets

TEXTS = {
    "plain.csv": "id,a,b,c\nx,1,2,3\ny,4,6,5\nz,9,7,8\nw,2,0,1\n",
    "dates.csv": "Date,A,B\n03/02/2020,12,21\n01/02/2020,10,20\n02/02/2020,11,23\n",
    "marks.csv": "Date;A;B\n2020-01-02;1,234;2,345\n2020-01-03;1,334;2,145\n2020-01-06;1,434;2,545\n",
    "names.csv": "Date,Газ,Банк\n2020-01-02,10,20\n2020-01-03,11,23\n2020-01-06,12,21\n",
    "stocks/AA.csv": "Date,Open,Close\n2020-01-02,10,11\n2020-01-03,12,13\n2020-01-06,14,15\n",
    "stocks/BB.csv": "Date,Open,Close\n2020-01-02,20,21\n2020-01-03,22,23\n2020-01-06,24,25\n",
}
READS = {
    "plain": (["plain.csv"], {}),
    "kind": (["plain.csv"], {"kind": "expression"}),
    "rows": (["plain.csv"], {"orientation": "samples in rows"}),
    "columns": (["plain.csv"], {"orientation": "samples in columns"}),
    "day_first": (["dates.csv"], {"day_first": True}),
    "month_first": (["dates.csv"], {"day_first": False}),
    "decimal_comma": (["marks.csv"], {"decimal": ","}),
    "decimal_point": (["marks.csv"], {"decimal": "."}),
    "encoding": (["names.csv"], {"encoding": "koi8-r"}),
    "folder": (["stocks"], {}),
    "value_column": (["stocks/AA.csv", "stocks/BB.csv"], {"value_column": "Open"}),
    "table": (["book.xlsx"], {"table": "second"}),
    "layer": (["cells.h5ad"], {"layer": "counts"}),
}
STEPS = {
    "prices": ("prices.csv", {}),
    "start": ("prices.csv", {"start": "2021-02-01"}),
    "end": ("prices.csv", {"end": "2021-04-30"}),
    "min_coverage": ("prices.csv", {"min_coverage": 0.5}),
    "log_returns": ("prices.csv", {"log_returns": False}),
    "set_aside_splits": ("prices.csv", {"set_aside_splits": True}),
    "weekly": ("prices.csv", {"frequency": "weekly"}),
    "monthly": ("prices.csv", {"frequency": "monthly"}),
    "remove_market": ("prices.csv", {"remove_market": True}),
    "exclude_date": ("prices.csv", {"exclude": ["2021-02-01"]}),
    "counts": ("counts.csv", {}),
    "normalise": ("counts.csv", {"normalise": False}),
    "log": ("counts.csv", {"log": False}),
    "exclude": ("counts.csv", {"exclude": ("sample_3", "sample_9")}),
    "top_variable": ("counts.csv", {"top_variable": 20}),
}


@pytest.fixture
def check_data(as_released):
    def check(data):
        assert isinstance(data, datasets.Dataset)
        frame = data.to_frame()
        values = data.values.toarray() if sparse.issparse(data.values) else data.values
        np.testing.assert_array_equal(frame, values)
        assert frame.index.equals(data.samples.index)
        assert frame.columns.equals(data.features.index)
        weights = np.cos(np.arange(values.size)).reshape(values.shape)  # so that order matters
        as_released(
            name=data.name,
            kind=data.kind,
            shape=data.shape,
            sparse=sparse.issparse(data.values),
            dated=isinstance(frame.index, pd.DatetimeIndex),
            samples=list(frame.index.astype(str)[[0, 1, -1]]),
            features=list(frame.columns[[0, 1, -1]]),
            gaps=np.isnan(values).sum(),
            sums=[np.nansum(values * by, dtype=float) for by in (1, values, weights)],
        )
        for note in data.notes:
            assert isinstance(note.text, str)
            assert all(isinstance(item, str) for item in note.items)
            assert note.warning in (True, False)

    return check


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("written")
    (folder / "stocks").mkdir()
    for name, text in TEXTS.items():
        (folder / name).write_text(text, encoding="koi8-r")
    table = pd.read_csv(folder / "plain.csv", index_col=0)
    with pd.ExcelWriter(folder / "book.xlsx", engine="xlsxwriter") as book:
        table.to_excel(book, sheet_name="first")
        (table + 10).to_excel(book, sheet_name="second")
    cells = anndata.AnnData(
        np.log1p(table.to_numpy()), layers={"counts": sparse.csr_matrix(table.to_numpy())}
    )
    cells.write_h5ad(folder / "cells.h5ad")
    return folder


@pytest.mark.parametrize("name", ["sp500", "golub", "tissue", "pbmc", "synthetic"])
def test_load(name, check_data, recorded):
    data = datasets.load(name)
    check_data(data)
    assert set(recorded["traits"]) <= set(data.samples)
    assert set(recorded["annotations"]) <= set(data.features)


@pytest.mark.parametrize("name", ["sp500", "golub", "tissue", "pbmc", "synthetic"])
def test_prepare_bundled(name, check_data):
    check_data(datasets.prepare(datasets.load(name)))


@pytest.mark.parametrize("case", READS)
def test_read(case, folder, check_data):
    names, hints = READS[case]
    check_data(datasets.read(*(str(folder / name) for name in names), **hints))


def test_read_takes_a_list_of_paths(folder, check_data):
    check_data(datasets.read([folder / "stocks/AA.csv", folder / "stocks/BB.csv"]))


@pytest.mark.parametrize("case", STEPS)
def test_prepare(case, files, check_data):
    name, steps = STEPS[case]
    check_data(datasets.prepare(datasets.read(files / name), **steps))


def test_a_note_lists_the_stock_that_was_dropped(files):
    notes = datasets.prepare(datasets.read(files / "prices.csv")).notes
    assert any("LATE" in item for note in notes for item in note.items)


BAD_CALLS = {
    "unknown_set": lambda folder: datasets.load("other"),
    "missing_file": lambda folder: datasets.read(folder / "nowhere.csv"),
    "ambiguous_dates": lambda folder: datasets.read(folder / "dates.csv"),
    "unknown_kind": lambda folder: datasets.read(folder / "plain.csv", kind="cheese"),
    "unfitting_step": lambda folder: datasets.prepare(datasets.load("golub"), frequency="weekly"),
    "unknown_sample": lambda folder: datasets.prepare(datasets.load("golub"), exclude=["nobody"]),
}


@pytest.mark.parametrize("case", BAD_CALLS)
def test_bad_data_is_a_data_error(case, folder):
    with pytest.raises(datasets.DataError):
        BAD_CALLS[case](folder)
