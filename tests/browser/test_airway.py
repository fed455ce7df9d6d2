"""The gene walk-through, on the study that it describes."""

from zipfile import ZipFile

import pandas as pd
from playwright.sync_api import expect
from visiting import at_rest, button, download, expect_visible, go_to, heading, upload

KNOWN = {"FKBP5", "ZBTB16", "PER1", "KLF15", "DUSP1", "CRISPLD2"}


def test_without_the_donors_the_theme_is_the_known_response(server, page, reference):
    page.goto(f"{server}/data")
    files = [reference / "airway_counts.csv.gz", reference / "airway_samples.csv"]
    upload(page, files)
    expect_visible(heading(page, "8 samples × 64,102 genes"))

    go_to(page, "Selection")
    button(page, "Remove donor").click()
    expect(button(page, "Undo")).to_contain_text("removed effects")
    at_rest(page)
    expect(page.get_by_role("radio", name="Sex")).to_have_count(0)
    go_to(page, "Explore")
    expect(page.locator(".theme-card")).to_have_count(2)
    expect(page.locator(".theme-card").first).to_contain_text("High in trt")

    button(page, "Export").click()
    tables = ZipFile(download(page, "All CSV files"))
    genes = pd.concat(pd.read_csv(tables.open(name)) for name in ("selection.csv", "followers.csv"))
    assert set(genes.loc[genes["Theme"] == "High in trt", "Symbol"]) >= KNOWN
    scores = pd.read_csv(tables.open("scores.csv"), index_col=0).select_dtypes("number").iloc[:, 0]
    treated = pd.read_csv(files[1], index_col=0)["treatment"].eq("trt").astype(float)
    assert scores.corr(treated) ** 2 > 0.95
