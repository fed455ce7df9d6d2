import numpy as np
import pandas as pd
import pytest
from visiting import button, choose, download, expect_visible, go_to, heading, tab, upload

PLANTED = [f"MARKER{number}" for number in range(30)]


@pytest.fixture
def counts():
    """Three sets of ten genes, each set raised in its own samples, among 200 that are not."""
    means = np.full((230, 16), 200.0)
    for block in range(3):
        means[10 * block : 10 * block + 10, 4 * block : 4 * block + 4] *= 8
    genes = pd.Index([*PLANTED, *(f"QUIET{number}" for number in range(200))], name="gene")
    return pd.DataFrame(np.random.default_rng(0).poisson(means), genes).add_prefix("s").sort_index()


def downloaded_selection(page):
    go_to(page, "Selection")
    return pd.read_csv(download(page, "CSV"), index_col=0)


def test_from_upload_to_selected_genes(server, page, counts, tmp_path):
    counts.to_csv(tmp_path / "counts.tsv.gz", sep="\t")
    page.goto(f"{server}/data")
    upload(page, tmp_path / "counts.tsv.gz")
    expect_visible(heading(page, "counts: 16 samples × 230 genes, counts"))
    themes = downloaded_selection(page)["Theme"]
    assert sorted(themes.index[themes.isin(themes.unique()[:3])]) == sorted(PLANTED)
    go_to(page, "Data")
    expect_visible(page.get_by_text("by its size factor"))


def test_a_folder_is_uploaded_and_a_columns_role_changed(server, page, counts, tmp_path):
    (tmp_path / "run").mkdir()
    counts.to_csv(tmp_path / "run" / "counts.csv")
    page.goto(f"{server}/data")
    page.get_by_text("A whole folder").click()
    page.locator("input[webkitdirectory]").set_input_files(tmp_path / "run")
    expect_visible(heading(page, "16 samples"))
    tab(page, "How it was read").click()
    choose(page, "Role of s0", "Left out")
    expect_visible(heading(page, "15 samples"))


def test_from_tickers_to_sectors(server, page):
    page.goto(f"{server}/data")
    page.get_by_text("Yahoo Finance").click()
    page.get_by_label("Tickers, as Yahoo spells them").fill("oila oilb banka bankb aapl nope")
    button(page, "Fetch prices").click()
    expect_visible(page.get_by_text("No prices for NOPE"))
    expect_visible(heading(page, "× 5 stocks"))
    sectors = downloaded_selection(page).rename(columns=str.lower)["sector"]
    assert list(sectors[["OILA", "BANKB", "AAPL"]]) == ["Energy", "Financial Services", "Technology"]
