from copy import copy

import pytest
from made_up import uploads
from made_up.uploads import SAMPLES, SECTORS, TICKERS, table

from tighten.datasets import DataError
from tighten.datasets.readers import File, Hints, Reading, files_at
from tighten.pages.analysis import saved
from tighten.pages.analysis.intake import Role, UnclearRole, take
from tighten.pages.analysis.origin import InputFiles, Origin
from tighten.pages.analysis.workspace import Workspace

pytestmark = pytest.mark.slow

START = "2022-03-01"
OTHERS = ["ZZA", "ZZB", "ZZC"]


def give(workspace, *files, role=None):
    return take(workspace, InputFiles.uploaded(files), role)


def given(*files):
    give(workspace := Workspace(), *files)
    return workspace


def asked(workspace, file):
    """The answers on offer. Asking changes nothing."""
    before = dict(vars(workspace))
    with pytest.raises(UnclearRole) as caught:
        give(workspace, file)
    assert vars(workspace) == before
    return set(caught.value.roles)


def is_intact(workspace):
    groups = workspace.source().groups
    return workspace.settings.get("start") == START and list(groups[TICKERS]) == SECTORS


@pytest.fixture(scope="module")
def first_steps():
    """Prices, then sectors, then a first date."""
    give(workspace := given(uploads.prices()), uploads.sectors())
    workspace.adopt(workspace.settings.changed(start=START))
    assert is_intact(workspace)
    return workspace


@pytest.fixture
def analyst(first_steps):
    return copy(first_steps)


def test_holdings_leave_the_data_in_place(analyst):
    assert "4 holdings" in give(analyst, uploads.holdings()).done[0]
    assert analyst.settings.get("holdings") == tuple(zip(TICKERS, [0.4, 0.3, 0.2, 0.1], strict=False))
    assert is_intact(analyst)
    assert "QQA" in saved.save_settings(analyst).decode()
    assert "QQA" not in saved.to_query(analyst.settings)


def test_small_tables_of_numbers_are_asked_about(analyst):
    unnamed = table("mine.csv", ticker=TICKERS[:4], x1=[4.5, 3.5, 2.5, 1.5])
    assert Role.HOLDINGS in asked(analyst, unnamed)
    assert asked(analyst, table("other.csv", ticker=OTHERS, weight=[0.5, 0.3, 0.2])) == {Role.DATA}
    give(analyst, unnamed, role=Role.HOLDINGS)
    assert len(analyst.settings.get("holdings")) == 4


def test_sheets_of_numbers_and_of_words_annotate_the_same_samples():
    workspace = given(uploads.counts())
    assert give(workspace, uploads.weights()).role is Role.ANNOTATION
    give(workspace, table("arms.csv", sample=SAMPLES, arm=list("aabbaabb")))
    assert workspace.source().shape == (8, 60)
    assert workspace.source().samples.loc["mouse7"].tolist() == [27.5, "b"]


def test_a_sheet_is_joined_by_the_column_that_fits_best():
    data = given(uploads.prices(), uploads.constituents()).source()
    assert (list(data.groups), data.samples.shape) == (SECTORS, (120, 0))


def test_a_few_dates_in_common_join_nothing():
    others = uploads.prices(tickers=OTHERS, start="2022-02-14")
    assert not given(others, uploads.constituents()).origin.sheets


def test_the_real_constituents_are_joined_by_symbol(formats):
    [constituents] = files_at(formats / "constituents_2026.csv")
    prices = uploads.prices(tickers=["XOM", "CVX", "JPM", "ABNB", "KVUE"], start="2023-08-01")
    origin = given(prices, constituents).origin
    assert [sheet.side for sheet in origin.sheets] == ["features"]
    assert origin.annotated().groups["JPM"] == "Financials"


def test_a_sheet_that_fits_nothing_is_refused_for_that(analyst):
    with pytest.raises(DataError, match="no column holds the ids of “prices”"):
        give(analyst, table("far.csv", ticker=OTHERS, sector=["a", "b", "b"]))
    with pytest.raises(DataError, match="empty"):
        give(analyst, File("nothing.csv", b""))


@pytest.mark.parametrize("has_files", [True, False])
def test_more_stocks_keep_the_sectors_and_the_period(analyst, has_files):
    if not has_files:  # as after a download
        analyst.hold(Origin(Reading(analyst.source())))
    more = uploads.prices("more.csv", OTHERS, seed=1)
    assert asked(analyst, more) == {Role.MORE, Role.DATA}
    give(analyst, more, role=Role.MORE)
    assert analyst.source().shape == (120, 15)
    assert is_intact(analyst)


def test_more_samples_keep_the_preparation():
    workspace = given(uploads.counts())
    workspace.adopt(workspace.settings.changed(exclude=["mouse0"]))
    give(workspace, uploads.counts("rats.csv", [f"rat{number}" for number in range(12)]), role=Role.MORE)
    assert workspace.prepared().shape[0] == 19


def test_other_samples_of_the_same_features_can_be_the_second_data_set(analyst):
    later = uploads.prices("later.csv", start="2023-01-02", seed=1)
    assert asked(analyst, later) == {Role.MORE, Role.SECOND, Role.DATA}
    give(analyst, later, uploads.sectors(), role=Role.SECOND)
    assert is_intact(analyst)

    reopened = given(File("p.tighten", saved.save_project(analyst)))
    assert reopened.second_data.digest == analyst.second_data.digest
    assert list(reopened.second_data.groups) == SECTORS
    assert reopened.settings.get("compare_with") == "second"
    settings = File("s.json", saved.save_settings(analyst))
    notes = give(given(uploads.prices(), uploads.sectors()), settings).notes
    assert ["“later”" in note.text for note in notes] == [True]


def test_a_new_version_keeps_the_work_and_unrelated_data_starts_afresh(analyst):
    assert "took the place" in give(analyst, uploads.prices("corrected.csv", seed=1)).done[0]
    assert analyst.source().name == "corrected" and is_intact(analyst)
    give(analyst, uploads.counts())
    assert (analyst.origin.sheets, analyst.settings.get("start")) == ((), None)


@pytest.mark.parametrize("kind", ["returns", "other"])
def test_the_period_stays_when_the_values_are_taken_for_another_kind(analyst, kind):
    analyst.adopt(analyst.settings.changed(k=1, log_returns=True))
    analyst.revise(analyst.origin.read_with(Hints(kind=kind)))
    assert is_intact(analyst)
    assert (analyst.source().kind, analyst.settings.k, analyst.settings.get("log_returns")) == (kind, 1, None)


def test_settings_of_a_bundled_set_apply_to_the_own_data(analyst):
    bundled = Workspace()
    bundled.adopt(bundled.settings.changed(k=2, frequency="weekly"))
    notes = give(analyst, File("s.json", saved.save_settings(bundled))).notes
    assert analyst.settings == bundled.settings.changed(data="own")
    assert "other values or ids" in notes[0].text


def test_everything_can_come_at_once(analyst):
    settings, sets = File("s.json", saved.save_settings(analyst)), File("s.gmt", b"Ports\t-\tQQA\tQQB\n")
    outcome = give(again := Workspace(), settings, sets, uploads.sectors(), uploads.prices())
    assert (again.settings, again.gene_sets) == (analyst.settings, {"Ports": {"QQA", "QQB"}})
    assert is_intact(again) and not outcome.notes

    with_holdings = given(uploads.holdings(), uploads.prices())
    assert len(with_holdings.settings.get("holdings")) == 4
    assert not [note for note in with_holdings.source().notes if note.warning]


def test_a_bundled_set_takes_annotations_and_the_own_data_stays(analyst):
    analyst.switch_to("golub")
    give(analyst, table("wards.csv", sample=["S01", "S02", "S03"], ward=["east", "west", "east"]))
    assert (analyst.settings.data, analyst.source().samples.loc["S02", "ward"]) == ("golub", "west")
    assert given(File("p.tighten", saved.save_project(analyst))).source().samples.loc["S02", "ward"] == "west"

    give(analyst, uploads.holdings())
    assert analyst.settings.data == "own" and is_intact(analyst)
