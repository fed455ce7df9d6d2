import numpy as np
import pandas as pd
from playwright.sync_api import expect
from visiting import expect_visible, go_to, open_cold, tab

SECTORS = ["![a](http://example.invalid/a.png) " + "long " * 30 + "one", "</script><b>bold</b> $x$ :smile:"]


def test_a_link_opens_a_theme_and_the_tabs_follow_the_choice(server, page):
    page.goto(f"{server}/selection?data=tissue&k=3&sparsity=30&rotate=true&theme=2")
    themes = page.get_by_role("radiogroup", name="Theme").get_by_role("radio")
    expect(themes.nth(2)).to_be_checked()
    expect(page.get_by_role("tab")).to_have_count(5)
    tab(page, "Samples").click()
    expect(page.locator(".y2tick").first).to_be_attached()
    strip = page.locator(".js-plotly-plot").first.locator(".y2tick")
    expect(strip).to_have_count(1)
    themes.first.click()
    expect(strip).to_have_count(3)
    expect(tab(page, "Samples")).to_have_attribute("aria-selected", "true")


def test_themes_named_by_a_users_text_stay_text_on_every_tab(start_server, page, tmp_path):
    rng = np.random.default_rng(0)
    moves = 0.01 * (rng.standard_normal((90, 24)) + 2 * np.repeat(rng.standard_normal((90, 4)), 6, axis=1))
    tickers = [f"T{letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWX"]
    prices = pd.DataFrame(
        50 * np.exp(moves.cumsum(axis=0)), pd.bdate_range("2024-01-01", periods=90), tickers
    )
    prices.rename_axis("Date").to_csv(tmp_path / "prices.csv")
    pd.DataFrame({"ticker": tickers, "sector": np.repeat([*SECTORS, "Oil", "Banks"], 6)}).to_csv(
        tmp_path / "sectors.csv", index=False
    )
    open_cold(page, start_server("prices.csv", "sectors.csv"), "Cardinality")
    go_to(page, "Selection")
    page.get_by_role("radio", name="bold").click()
    for name, words in [
        ("Members", "How the stocks move together"),
        ("Baskets", "In-sample, the basket returned"),
        ("Every stock", "of its variance."),
        ("Meaning", "Most over-represented"),
    ]:
        tab(page, name).click()
        expect_visible(page.get_by_text(words))
        expect(page.get_by_test_id("stMain").locator("img, b, .katex")).to_have_count(0)
