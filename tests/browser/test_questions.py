"""The next questions, asked of the opening stocks."""

from playwright.sync_api import expect
from visiting import at_rest, button, expect_visible, finding, go_to, tab


def test_a_name_a_portfolio_another_period_and_one_sector(server, page):
    page.goto(f"{server}/lookup")
    box = page.get_by_placeholder("Type a ticker")
    box.fill("xom")
    box.press("Enter")
    expect(finding(page)).to_contain_text("XOM")

    tab(page, "Portfolio").click()
    expect(finding(page)).to_contain_text("An example portfolio")
    holdings = page.locator("textarea").first
    holdings.fill("XOM 60%\nJPM 30%\nNOSUCH 10%")
    holdings.blur()
    expect(finding(page)).to_contain_text("Your portfolio")
    expect_visible(page.get_by_test_id("stAlert").filter(has_text="NOSUCH"))

    go_to(page, "Compare")
    expect(finding(page)).to_contain_text("All 8 themes hold")

    button(page, "Filter stocks").click()
    page.get_by_label("Paste a list").fill("energy")
    button(page, "Keep only these").first.click()
    expect_visible(page.get_by_test_id("stSidebar").get_by_text("37 of 452 stocks"))
    at_rest(page)
    page.keyboard.press("Escape")
    button(page, "Clear").click()
    expect(finding(page)).to_contain_text("All 8 themes hold")
