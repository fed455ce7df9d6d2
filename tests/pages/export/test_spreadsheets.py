import csv
import io

import openpyxl
import pandas as pd

from tighten.pages.export.spreadsheets import to_csv, to_workbook

AWKWARD = ["=1+1", "@SUM(A1)", "-x", "SEPT2", "007", "1e5", "http://example.invalid", "Zoë, Ltd"]


def test_text_stays_text_in_a_workbook():
    table = pd.DataFrame({"=A": AWKWARD, "Value": -1.5, "Count": 3}, pd.Index(AWKWARD, name="Gene"))
    header, *rows = openpyxl.load_workbook(io.BytesIO(to_workbook({"a/b": table}))).active.rows
    assert [(cell.value, cell.data_type) for cell in header[:2]] == [("Gene", "s"), ("=A", "s")]
    assert [[cell.value for cell in row] for row in rows] == [[name, name, -1.5, 3] for name in AWKWARD]
    assert {(row[0].data_type, row[0].number_format, row[0].hyperlink) for row in rows} == {("s", "@", None)}


def test_formulas_are_defused_in_csv_and_numbers_are_not():
    table = pd.DataFrame({"+A": -1.5}, pd.Index(AWKWARD, name="Gene"))
    header, *rows = csv.reader(io.StringIO(to_csv(table).decode("utf-8-sig")))
    assert header == ["Gene", "'+A"]
    assert rows == [[name, "-1.5"] for name in ["'=1+1", "'@SUM(A1)", "'-x", *AWKWARD[3:]]]
