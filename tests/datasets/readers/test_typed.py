"""Every format comes to one typed table, whose columns have roles that can be seen and changed."""

import datetime
import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter
from made_up.study import NAMES, Study, assert_holds
from pyarrow import parquet

from tighten.datasets import read
from tighten.datasets.readers import File, Hints, Question, interpret


def workbook(rows):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"default_date_format": "dd/mm/yy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return buffer.getvalue()


def test_a_workbooks_numbers_do_not_depend_on_the_decimal_mark_of_its_text(load):
    rows = [
        ["A study"],
        ["gene", "S1", "S2"],
        ["007", 1.234, "34,5"],
        ["TP53", "NA", 2.5],
        ["MYC", 0.1, "7,25"],
    ]
    for hints in ({}, {"decimal": ","}):
        data = load(workbook(rows), **hints)
        np.testing.assert_array_equal(data.values, [[1.234, np.nan, 0.1], [34.5, 2.5, 7.25]])
        assert data.features.index[0] == "007" and not any(note.warning for note in data.notes)


def test_text_with_a_point_among_a_workbooks_numbers_may_be_thousands(load):
    content = workbook([["gene", "S1", "S2"], ["TP53", "1.003", 12], ["MYC", 7, 950]])
    with pytest.raises(Question, match="decimal mark"):
        load(content)
    assert load(content, decimal=",").values[0, 0] == 1003


def test_a_workbooks_dates_need_no_order_of_day_and_month(load):
    rows = [["Date", "A"], *([datetime.date(2024, month, 3), 1.001 * month] for month in (1, 2, 4))]
    assert list(load(workbook(rows)).samples.index.month) == [1, 2, 4]


def test_numbers_among_a_frames_objects_stay_numbers():
    frame = pd.DataFrame({"gene": ["TP53", "MYC"], "S1": [1.234, "5,5"], "S2": [Decimal("0.125"), None]})
    np.testing.assert_array_equal(read(frame).values, [[1.234, 5.5], [0.125, np.nan]])


def test_parquet_keeps_long_whole_ids_and_categories(load):
    ids = [2**60 + 1, 2**60 + 2, 2**60 + 3]
    frame = pd.DataFrame({"id": ids, "A": [1.5, 2, 3], "B": [4, 5, 6], "batch": pd.Categorical([1, 1, 2])})
    data = load(
        frame.assign(arm=pd.Categorical(["b", None, "a"])).to_parquet(), orientation="samples in rows"
    )
    assert list(data.samples.index) == list(map(str, ids)) and list(data.samples["arm"].dropna()) == [
        "b",
        "a",
    ]


@pytest.mark.parametrize("batch", [1, 100])
def test_parquet_is_decoded_in_batches_with_its_gaps_and_repeated_names(load, monkeypatch, batch):
    monkeypatch.setattr("tighten.datasets.readers.parsing.parquet.BATCH_CELLS", batch)
    monkeypatch.setattr(pa, "cpu_count", lambda: 1)
    columns = [["TP53", "MYC", "KRAS"], [1, None, 3], [4.5, np.inf, 6], [7, 8, 9]]
    table = pa.table(columns, names=["gene", "S1", "S1", "S2"])
    parquet.write_table(table, buffer := io.BytesIO(), row_group_size=2)
    data = load(buffer.getvalue())
    assert list(data.samples.index) == ["S1", "S1_2", "S2"]
    np.testing.assert_array_equal(data.values, [[1, np.nan, 3], [4.5, np.nan, 6], [7, 8, 9]])


@pytest.mark.parametrize(
    ("form", "key", "column"),
    [("GSE1_series_matrix.txt", "ID_REF", "GSM2"), ("gct", "id", "B"), ("french.csv", "Date", "Soda")],
)
def test_formats_that_declare_their_columns_show_and_take_roles(specimens, form, key, column):
    files = [File(name, content) for name, content in specimens[form].items() if ".cls" not in name]
    whole, part = interpret(files), interpret(files, Hints(roles={column: "ignored"}))
    assert (
        whole.preview.verdicts[key].role in ("id", "date") and whole.preview.verdicts[column].role == "values"
    )
    expected = whole.dataset.to_frame().drop(index=column, columns=column, errors="ignore")
    assert expected.size < whole.dataset.values.size
    pd.testing.assert_frame_equal(part.dataset.to_frame(), expected)


PREAMBLES = {
    "comment": "# Program:featureCounts\n",
    "title": "A study\fof ours\r\n\r\n\n",
    "groups": "\tA\tA\tA\tB\tB\tB\n",
    "GCT": "#1.2\n40\t6\n",
    "GCT cut short": "#1.2\n50\t6\n",
}


@pytest.mark.parametrize("form", [*PREAMBLES, "short header", "no header"])
def test_the_quick_way_reads_pipelines_tables_as_the_ordinary_way_does(load, monkeypatch, form):
    counts = Study(0, NAMES[0], 40).counts
    table = counts.assign(Description="na")[["Description", *counts]] if "GCT" in form else counts
    text = PREAMBLES.get(form, "") + table.to_csv(
        sep="\t", header=form != "no header", index_label=form != "short header" and "Geneid"
    )
    ordinary = load(text)
    assert any("promises 50 rows" in note.text for note in ordinary.notes) == (form == "GCT cut short")
    monkeypatch.setattr("tighten.datasets.readers.formats.large.LARGE_BYTES", 0)
    monkeypatch.delattr("tighten.datasets.readers.formats.tables.load_grid")
    quick = load(text)
    assert (quick.digest, quick.notes) == (ordinary.digest, ordinary.notes)
    np.testing.assert_array_equal(quick.values, counts.T)


@pytest.mark.parametrize(
    "footer", ["!series_matrix_table_end\n", "\nSource: us", ",,,,,,\n" * 3, ",,,,,,\n" * 30]
)
def test_the_quick_way_leaves_out_a_footer(load, monkeypatch, footer):
    counts = Study(0, NAMES[0], 40).counts
    text = "!Series_title,A study\n!series_matrix_table_begin\n" * ("!" in footer) + counts.to_csv() + footer
    for name, value in (("LARGE_BYTES", 0), ("FIRST_ROWS", 20), ("PLACES_SAMPLED", 0)):
        monkeypatch.setattr(f"tighten.datasets.readers.formats.large.{name}", value)
    if footer.count("\n") < 10:  # a longer one is left to the ordinary way
        monkeypatch.delattr("tighten.datasets.readers.formats.tables.load_grid")
    assert_holds(load(text), counts)


@pytest.mark.parametrize("late", ["0,5", "1.234,5", "n.d."])
def test_the_quick_way_reads_decimal_commas(load, monkeypatch, late):
    levels = Study(0, NAMES[0], 40).levels.round(2)
    lines = levels.to_csv(sep=";", decimal=",").splitlines(keepends=True)
    lines.insert(26, f"MYC;{late};1;2;3;4;5\n")  # where no line is sampled
    text = "".join(lines)
    ordinary = load(text)
    for name, value in (("LARGE_BYTES", 0), ("FIRST_ROWS", 20), ("PLACES_SAMPLED", 0)):
        monkeypatch.setattr(f"tighten.datasets.readers.formats.large.{name}", value)
    monkeypatch.delattr("tighten.datasets.readers.formats.tables.load_grid")
    quick = load(text)
    assert (quick.digest, set(quick.notes)) == (ordinary.digest, set(ordinary.notes))
    np.testing.assert_array_equal(np.delete(quick.values, 25, axis=1), levels.T)


@pytest.mark.parametrize("order", [["sample", "gene"], ["gene", "sample"]])
def test_a_long_table_without_a_header_keeps_its_first_row(load, order):
    levels = Study(0, NAMES[0], 40).levels.round(2)
    long = levels.rename_axis(index="gene", columns="sample").stack().swaplevel().sort_index(level=order)
    assert not np.isnan(load(long.to_csv(header=False)).values).any()


def test_a_frame_is_data_beside_files(tmp_path):
    counts = Study(0, NAMES[0], 40).counts
    counts.iloc[:, 3:].to_csv(path := tmp_path / "rest.csv")
    assert_holds(read(counts.iloc[:, :3], path), counts)
