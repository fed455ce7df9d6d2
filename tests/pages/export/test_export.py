import ast
import csv
import io
import json
from contextlib import suppress
from dataclasses import replace
from urllib.parse import parse_qsl
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tighten import datasets
from tighten.datasets import DataError
from tighten.pages.analysis import evidence, saved
from tighten.pages.analysis.opening import opening_settings
from tighten.pages.analysis.settings import AS_IN_THE_PAPER, OWN_DATA, Settings
from tighten.pages.analysis.workspace import Workspace
from tighten.pages.export.account import all_tables
from tighten.pages.export.program import PREPARED_FILE, snippet
from tighten.pages.export.spreadsheets import to_csv, to_csv_archive, to_workbook

UNUSUAL = Settings().changed(
    k=2,
    sparsity=17,
    scale=True,
    polish=False,
    rho_factor=8.0,
    beta_factor=0.5,
    tighten_threshold=0.01,
    frequency="weekly",
    start="2004-03-01",
    remove_market=True,
    exclude=["2005-01-03"],
)
RANKED = opening_settings("golub").changed(estimator="kendall", top_variable=200, rotate=True)
CASES = [Settings(), AS_IN_THE_PAPER, UNUSUAL, RANKED, opening_settings("synthetic")]
AWKWARD = ["=1+1", "@SUM(A1)", "-x", "SEPT2", "007", "1e5", "http://example.invalid", "Zoë, Ltd"]

# Saved by version 1. These two must open for ever: add new ones beside them, and never edit them.
FILE_1 = b"""{"format": "tighten-settings", "version": 1, "data": {"name": "Mine", "digest": "ab"},
"settings": {"data": "own", "center": false, "scale": true, "estimator": "kendall", "k": 2, "sparsity": 17,
"rho_rule": "eigenvalue", "rho_factor": 8.0, "beta_factor": 0.5, "polish": false, "relax_threshold": 0.1,
"tighten_threshold": 0.01, "rotate": true, "log_returns": false, "frequency": "weekly", "start": "2004-03-01",
"end": "2006-01-01", "min_coverage": 0.5, "set_aside_splits": true, "remove_market": true, "normalise": false,
"log": true, "top_variable": 100, "exclude": ["a"]}}"""
LINK_1 = "v=1&data=sp500&center=false&k=3&sparsity=36&rho_rule=eigenvalue&polish=false&set_aside_splits=false"


def analysed(workspace):
    return workspace.problem().analyse(workspace.settings)


def printed_by(program, capsys):
    exec(program, {})
    return ast.literal_eval(capsys.readouterr().out)


@pytest.mark.parametrize("settings", CASES)
def test_snippet_file_and_link_arrive_at_the_same_selection(settings, capsys):
    analysis = analysed(Workspace(settings))
    selected = list(analysis.loadings.index)
    assert printed_by(snippet(analysis), capsys) == selected

    elsewhere = Workspace(opening_settings("tissue"))
    assert elsewhere.reopen(saved.from_file(saved.to_file(settings, analysis.problem.source))) is None
    assert list(analysed(elsewhere).loadings.index) == selected

    linked = saved.from_query(dict(parse_qsl(saved.to_query(settings))))
    assert linked == elsewhere.settings == settings


def test_the_snippet_for_data_without_a_file(tmp_path, monkeypatch, capsys):
    analysis = analysed(
        Workspace(UNUSUAL.changed(data=OWN_DATA), replace(datasets.load("sp500"), origin=None))
    )
    monkeypatch.chdir(tmp_path)
    analysis.data.to_frame().to_parquet(PREPARED_FILE)
    assert printed_by(snippet(analysis), capsys) == list(analysis.loadings.index)


def test_what_version_1_saved_opens_whole():
    opened = json.loads(json.dumps(saved.from_file(FILE_1).settings.flat()))
    assert opened.items() >= json.loads(FILE_1)["settings"].items()
    assert saved.from_query(dict(parse_qsl(LINK_1))) == AS_IN_THE_PAPER


def test_settings_for_own_data_wait_for_it_and_notice_other_data():
    tissue = datasets.load("tissue")
    settings = opening_settings(OWN_DATA).changed(sparsity=9)
    file, workspace = saved.from_file(saved.to_file(settings, tissue)), Workspace()
    with pytest.raises(DataError, match="Load it on the Data page"):
        workspace.reopen(file)
    assert workspace.settings == opening_settings()
    workspace.own_data = replace(tissue, values=tissue.values + 1)
    assert "other values or ids" in workspace.reopen(file)
    workspace.own_data = tissue
    assert workspace.reopen(file) is None
    assert workspace.settings == settings


@pytest.mark.parametrize(
    "query",
    [
        "k=0",
        "k=true",
        "k=2.5",
        "sparsity=1e99",
        "rho_factor=NaN",
        "data=../x",
        "data=own",
        "data=colon",
        "v=2&k=2",
        "polish=1",
    ],
)
def test_bad_links_are_refused(query):
    with pytest.raises(DataError):
        saved.from_query(dict(parse_qsl(query)))


def test_other_peoples_parameters_are_passed_over():
    assert saved.from_query({"utm_source": "mail"}) is None
    assert saved.from_query({"utm_source": "mail", "k": "2"}) == Settings(k=2)


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"\xff\xfe\x00", b"[" * 100_000, FILE_1[:200], FILE_1.replace(b'n": 1', b'n": 2')]
)
def test_bad_files_are_refused(content):
    with pytest.raises(DataError):
        saved.from_file(content)


anything = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=12),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
)


@pytest.mark.parametrize("name", [*Settings().flat(), "preparation"])
@given(value=anything)
def test_any_value_is_refused_or_survives_saving(name, value):
    content = json.loads(FILE_1)
    content["settings"][name] = value
    with suppress(DataError):
        settings = saved.from_file(json.dumps(content).encode()).settings.changed(data="sp500")
        assert {saved.from_query(dict(parse_qsl(saved.to_query(settings))))} == {settings}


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
