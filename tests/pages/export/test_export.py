import csv
import io
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest

from tighten.pages.analysis import evidence
from tighten.pages.analysis.opening import opening_settings
from tighten.pages.analysis.workspace import Workspace
from tighten.pages.export.account import all_tables
from tighten.pages.export.spreadsheets import to_csv, to_csv_archive, to_workbook

AWKWARD = ["=1+1", "@SUM(A1)", "-x", "SEPT2", "007", "1e5", "http://example.invalid", "Zoë, Ltd"]


def analysed(workspace):
    return workspace.problem().analyse(workspace.settings)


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


@pytest.mark.parametrize("name", ["sp500", "golub"])
def test_the_workbook_and_the_archive_hold_every_table(name):
    tables = all_tables(analysed(Workspace(opening_settings(name))))
    sheets = pd.read_excel(io.BytesIO(to_workbook(tables)), sheet_name=None, index_col=0)
    assert list(sheets) == list(tables)
    assert list(sheets["Selection"].index) == list(tables["Selection"].index)
    assert sheets["Scores"].to_numpy() == pytest.approx(tables["Scores"].to_numpy())
    assert len(ZipFile(io.BytesIO(to_csv_archive(tables))).namelist()) == len(tables)


def test_evidence_joins_the_tables_once_it_is_computed():
    analysis = analysed(Workspace(opening_settings("synthetic")))
    assert "Stability" not in all_tables(analysis)
    evidence.halves(analysis)
    tables = all_tables(analysis, {"mine": frozenset(analysis.loadings.index)})
    assert {"Stability", "Own sets"} <= tables.keys()
    assert tables["Selection"]["Stability"].between(0.5, 1).all()
