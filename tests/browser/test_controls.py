"""Controls keep their values while they are not drawn, and pages keep what they show over a reload."""

import re

from playwright.sync_api import expect
from visiting import at_rest, button, choose, expect_visible, go_to, slider, tab

# While `window.held` is a list, what the server sends waits in it, as on a slow connection.
SLOW_CONNECTION = """window.WebSocket = class extends WebSocket {
  constructor(...address) {
    super(...address);
    this.addEventListener("message", event => {
      if (!window.held) return;
      event.stopImmediatePropagation();
      window.lastHeld = performance.now();
      held.push(() => this.dispatchEvent(new MessageEvent("message", {data: event.data})));
    });
  }
}"""
ANSWERED = "performance.now() - lastHeld > 400"
DELIVER = "{ const waiting = held; held = null; waiting.forEach(deliver => deliver()) }"


def click(page, text):
    page.get_by_text(text, exact=True).click()
    at_rest(page)


def sliders(page):
    return page.get_by_role("slider").evaluate_all("all => all.map(it => it.getAttribute('aria-valuetext'))")


def test_nothing_changes_by_itself_or_is_forgotten(server, page):
    page.goto(f"{server}/basin?v=3&data=synthetic&k=2&sparsity=6&rotate=true&step=race&lesson_d=50")
    answer = page.get_by_text(re.compile(r"\d+ of 100")).first
    expect_visible(answer)
    at_rest(page)
    lesson = sliders(page), answer.inner_text()
    assert "50" in lesson[0]

    click(page, "6 · Your data")
    for _ in range(4):
        click(page, "More options")
    expect(button(page, "Undo")).to_have_count(0)
    click(page, "1 · Map")
    click(page, "2 · Race")
    expect_visible(answer)
    assert (sliders(page), answer.inner_text()) == lesson

    go_to(page, "Selection")
    tab(page, "Samples").click()
    at_rest(page)
    themes = page.locator("[role=radiogroup][aria-label=Theme] button")
    themes.nth(2).click()
    expect(page).to_have_url(re.compile(r"tab=Samples&theme=2"))
    button(page, "Export").click()
    tab(page, "Project and link").click()
    expect_visible(page.get_by_text(re.compile(r"\?v=3.*&tab=Samples&theme=2")))
    page.keyboard.press("Escape")
    at_rest(page)

    # Back on the opening data, untouched, the synthetic data's settings are all that there is to lose.
    choose(page, "Data set", "S&P 500")
    expect_visible(button(page, "Undo switching"))
    page.goto(f"{server}/selection")
    expect_visible(button(page, "Undo switching"))
    choose(page, "Data set", "Synthetic")
    at_rest(page)
    assert sliders(page)[:2] == ["2", "6"]
    expect(tab(page, "Samples")).to_have_attribute("aria-selected", "true")
    expect(themes.nth(2)).to_have_attribute("aria-checked", "true")
    go_to(page, "Basin")
    expect_visible(answer)
    at_rest(page)
    assert (sliders(page), answer.inner_text()) == lesson


def test_clicks_before_the_last_one_is_drawn_change_nothing_else_and_lose_no_download(server, page):
    page.add_init_script(SLOW_CONNECTION)
    page.goto(f"{server}/lookup?v=3&data=synthetic&k=2&sparsity=6")
    slider(page, "Themes").press("ArrowRight")
    expect_visible(button(page, "Undo themes"))
    click(page, "Groups")

    page.evaluate("held = []")
    button(page, "CSV").click()
    page.wait_for_function("held.length")
    for _ in range(2):
        page.evaluate("window.before = held.length")
        button(page, "Undo").click()
        page.wait_for_function("held.length > before + 20")
        page.wait_for_function(ANSWERED)
    with page.expect_download() as arriving:
        page.evaluate(DELIVER)
    assert "Correlation" in arriving.value.path().read_text(encoding="utf-8")
    expect_visible(button(page, "Redo themes"))
    at_rest(page)
    expect(button(page, "Undo")).to_have_count(0)
    assert sliders(page)[:2] == ["2", "6"]
    expect(button(page, "Big movers")).to_have_attribute("aria-checked", "true")
