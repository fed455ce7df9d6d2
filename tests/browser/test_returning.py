"""An analysis outlasts a reload, a dropped connection and, as a project, the server."""

from io import BytesIO
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect
from visiting import (
    at_rest,
    button,
    choose,
    download,
    expect_visible,
    export,
    go_to,
    heading,
    open_cold,
    slider,
    tab,
    upload,
)

GONE = "no longer on the server"
IMPATIENT = """
from tighten.pages.analysis.saved import visits
visits.SECONDS_IN_MEMORY = 0
from tighten.pages.session import housekeeping
housekeeping.SWEEP_SECONDS = 0.2
"""
# While `window.cut` is set, the page's attempts to connect again go to a path that the server refuses.
CUTTABLE = """window.WebSocket = class extends WebSocket {
  constructor(url, protocols) { super(window.cut ? `${url}/cut` : url, protocols); window.socket = this; }
}"""


@pytest.fixture
def files(tmp_path):
    rng = np.random.default_rng(0)
    returns = rng.standard_normal((200, 12)) + np.repeat(rng.standard_normal((200, 3)), 4, axis=1)
    names = [f"BOND{number:02}" for number in range(12)]
    dates = pd.bdate_range("2022-01-03", periods=200, name="Date")
    pd.DataFrame(0.02 * returns, dates, names).to_csv(tmp_path / "bonds.csv")
    sectors = pd.DataFrame({"ticker": names, "sector": np.repeat(["Gilts", "Munis", "Junk"], 4)})
    sectors.to_csv(tmp_path / "sectors.csv", index=False)
    return tmp_path


def load(page, address, file, title="bonds: 200 dates"):
    page.goto(f"{address}/data")
    upload(page, file)
    expect_visible(heading(page, title))
    at_rest(page)


def load_cold(page, address, name, file, query=""):
    open_cold(page, address, name, query)
    go_to(page, "Data")
    upload(page, file)
    expect_visible(heading(page, "bonds: 200 dates"))
    at_rest(page)


def exported(page, part, label):
    at_rest(page)
    export(page, part)
    content = download(page, label).read_bytes()
    page.keyboard.press("Escape")
    expect(tab(page, part)).to_have_count(0)
    return content


def tables(page):
    archive = ZipFile(BytesIO(exported(page, "Results", "All CSV files")))
    read = {name: pd.read_csv(archive.open(name)) for name in archive.namelist()}
    return {name: table.drop(columns="Seconds", errors="ignore").to_csv() for name, table in read.items()}


def test_everything_outlasts_a_reload_and_the_server(server, start_server, page, browser, files):
    load(page, server, files / "bonds.csv")
    tab(page, "Annotations").click()
    panel = page.get_by_role("tabpanel", name="Annotations")
    panel.locator("input[type=file]").first.set_input_files(files / "sectors.csv")
    expect_visible(panel.get_by_role("button", name="Remove"))
    button(page, "Its columns").click()
    expect(page.get_by_role("dialog")).to_contain_text("Taken as")
    page.keyboard.press("Escape")
    tab(page, "How it was read").click()
    choose(page, "Returns are written", "in percent")
    expect_visible(heading(page, "returns in percent"))
    go_to(page, "Explore")
    expect_visible(button(page, "Export"))
    opening = tables(page)
    for label, change in [("Themes", "themes"), ("per theme", "ŝ")]:
        slider(page, label).press("ArrowRight")
        expect_visible(button(page, f"Undo {change}"))
    before = tables(page)
    assert before != opening
    assert any("Munis" in table for table in before.values())

    page.reload()
    assert tables(page) == before
    assert "?" not in page.url
    page.goto(f"{server}/data")
    expect_visible(heading(page, "returns in percent"))
    tab(page, "Annotations").click()
    expect(page.get_by_text("sectors.csv").first).to_be_attached()

    address = page.url
    go_to(page, "Selection")
    (files / "mine.tighten").write_bytes(exported(page, "Project and link", "Save the project"))

    page.goto("about:blank")
    browser.clear_cookies()
    with browser.new_page() as stranger:
        stranger.goto(address)
        expect_visible(heading(stranger, "S&P 500"))
        assert "bonds" not in stranger.content()

    for name in ("bonds.csv", "sectors.csv"):
        (files / name).unlink()
    load_cold(page, start_server(), "Explore", files / "mine.tighten")
    go_to(page, "Explore")
    assert tables(page) == before


def test_each_tab_has_its_own_analysis_after_a_long_drop(start_server, page, files):
    address = start_server(prelude=IMPATIENT)
    page.add_init_script(CUTTABLE)
    load_cold(page, address, "Data", files / "bonds.csv")
    (files / "other.csv").write_bytes((files / "bonds.csv").read_bytes())
    load(other := page.context.new_page(), address, files / "other.csv", "other: 200 dates")

    page.evaluate("window.cut = true; window.socket.close()")
    page.wait_for_timeout(3000)
    with page.expect_navigation():
        page.evaluate("window.cut = false")
    page.get_by_text("Remove the market").click()
    expect_visible(page.get_by_text("Removed the market"))
    expect_visible(heading(page, "bonds: 200 dates"))
    other.reload()
    expect_visible(heading(other, "other: 200 dates"))


def test_the_page_says_when_it_has_gone(start_server, page, files):
    address = start_server(prelude=f"{IMPATIENT}visits.MAX_SPILLED = 0")
    load_cold(page, address, "Experiments", files / "bonds.csv", "?experiment=stocks")
    page.goto("about:blank")
    page.wait_for_timeout(2000)
    page.goto(f"{address}/data")
    expect_visible(page.get_by_text(GONE))
    expect_visible(heading(page, "S&P 500"))
    page.wait_for_function("window.visitKey !== undefined")
    page.reload()
    expect_visible(heading(page, "S&P 500"))
    expect(page.get_by_text(GONE)).to_have_count(0)
