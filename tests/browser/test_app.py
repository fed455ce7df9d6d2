import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect
from visiting import at_rest, button, download, expect_visible, export, finding, go_to, open_cold, slider, tab

FIRST_CHART = "document.querySelector('.js-plotly-plot')"


def test_slow_work_shows_progress_and_gives_way(server, page):
    page.goto(
        f"{server}/cardinality?data=golub&joint=true&k=10&sparsity=30&estimator=kendall&top_variable=2000"
    )
    expect_visible(page.get_by_role("progressbar"))
    page.get_by_role("combobox", name="Data set").click()  # not `choose`, which would wait for the work
    page.get_by_role("option", name="Synthetic").click()
    expect(finding(page)).to_contain_text("6 variables")


def test_a_slider_redraws_the_chart_and_keeps_its_place_on_other_pages(server, page):
    page.goto(server)
    expect(finding(page)).to_contain_text("of 452 stocks form 8 themes")
    at_rest(page)
    page.evaluate(f"window.before = JSON.stringify({FIRST_CHART}.data)")
    for _ in range(3):
        slider(page, "per theme").press("ArrowLeft")
    expect(button(page, "Undo")).to_contain_text("→ 7")
    page.wait_for_function(f"{FIRST_CHART}?.data && JSON.stringify({FIRST_CHART}.data) != window.before")
    for name in ("Data", "Selection"):
        go_to(page, name)
    expect_visible(tab(page, "Members"))
    expect(slider(page, "per theme")).to_have_attribute("aria-valuetext", "7")


def test_a_chart_saves_as_svg_and_the_link_and_the_settings_file_restore_the_analysis(server, page):
    page.goto(f"{server}/?data=tissue&joint=true&k=2&sparsity=11&scale=true")
    slider(page, "Genes to keep").press("ArrowRight")
    expect(finding(page)).to_contain_text("12 of 500 genes")
    found = finding(page).inner_text()
    export(page, "Results")
    page.get_by_text("SVG", exact=True).click()
    page.wait_for_function(f"{FIRST_CHART}?._context?.toImageButtonOptions.format == 'svg'")
    with page.expect_download() as arriving:
        page.locator(".modebar-btn").first.dispatch_event("click")
    assert arriving.value.path().read_text(encoding="utf-8").startswith("<svg")

    expect(tab(page, "Results")).to_be_hidden()
    export(page, "Project and link")
    link = page.get_by_text(re.compile(r"\?v=3")).inner_text()
    file = {
        "name": "saved.json",
        "mimeType": "text/json",
        "buffer": download(page, "Save settings").read_bytes(),
    }

    page.goto(link)
    expect(finding(page)).to_have_text(found)

    page.goto(f"{server}/?data=sp500")
    expect(finding(page)).to_contain_text("stocks")
    export(page, "Project and link")
    page.locator("input[type=file]").set_input_files(file)
    expect(finding(page)).to_have_text(found)


def test_from_a_deep_link_to_a_cold_server_names_stay_text_in_the_app_and_the_report(
    start_server, page, tmp_path
):
    names = ["![a](http://example.invalid/a.png)", "</script><b>bold</b>", "www.example.invalid :smile: $x$"]
    rng = np.random.default_rng(0)
    values = rng.standard_normal((30, 40))
    values[:, :3] += 4 * rng.standard_normal((30, 1))
    genes = pd.Index([*names, *(f"G{number}" for number in range(37))], name="gene")
    pd.DataFrame(values.T, genes, [f"sample{number}" for number in range(30)]).to_csv(tmp_path / "genes.csv")
    open_cold(page, start_server("genes.csv"), "Selection")
    go_to(page, "Explore")
    expect(finding(page)).to_contain_text("of 40")
    cards = page.locator(".theme-cards")
    for name in names:
        expect_visible(cards.locator(".theme-card span", has_text=name[:18]))
    expect(cards.locator("img, b, .katex, a[href*=invalid]")).to_have_count(0)
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
    expect(page.locator(".js-plotly-plot .main-svg a")).to_have_count(0)
    export(page, "Results")
    report = download(page, "Report").rename(tmp_path / "report.html")

    page.context.set_offline(True)
    page.goto(report.as_uri())
    expect(page.locator("body")).to_contain_text(names[1])
    expect(page.locator(".js-plotly-plot .main-svg .cartesianlayer")).to_have_count(
        page.locator(".plotly-graph-div").count()
    )
    assert page.locator(".plotly-graph-div").count() >= 6
    expect(page.locator("body b, body img")).to_have_count(0)
    for title in ("Methods", "Selection", "Settings and versions"):
        expect_visible(page.get_by_role("heading", name=title, exact=True))
