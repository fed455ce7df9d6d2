import re

from playwright.sync_api import expect
from visiting import at_rest, expect_visible, finding, slider

# Plotly makes new calcdata whenever it draws a chart from the start.
RECORD_DRAWINGS = """() => {
  const react = Plotly.react;
  window.drawn = [];
  Plotly.react = (chart, figure) => {
    const before = chart.calcdata, done = react(chart, figure);
    if (chart.calcdata !== before) drawn.push(figure.data[0].type == "heatmap" ? "map" : "run");
    return done;
  };
}"""
OVERPRINTED = """chart => {
  const boxes = [...chart.querySelectorAll(".main-svg text")].filter(it => it.textContent)
    .map(it => [it.textContent, it.getBoundingClientRect()]);
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
  return boxes.filter(([, a]) => boxes.some(([, b]) => a != b && overlap(a, b))).map(([text]) => text);
}"""
RECORD_CLAIMS = r"""() => {
  window.claims = [];
  const app = document.querySelector("[data-testid=stMain]");
  const look = () => claims.push(...app.textContent.match(/at least \d+ %(?= of the best possible)/) ?? []);
  new MutationObserver(look).observe(app, {subtree: true, childList: true, characterData: true});
}"""
CHARTS_ARE_WIDER_THAN = """width => [...document.querySelectorAll(".js-plotly-plot .main-svg")]
  .every(drawing => drawing.clientWidth > width)"""
CARDS_LISTEN = "!!document.querySelector('[data-testid=stApp]')?.onclick"
# In the page itself, so that the replay cannot run on to its end meanwhile.
PAUSE_FROM_STEP_3 = """last => {
  const replay = document.querySelector(".st-key-replay"), button = replay.querySelector("button");
  const step = Number(replay.querySelector("[aria-valuetext]")?.ariaValueText.split(" ")[1]);
  return step >= 3 && step < last && button?.textContent.includes("Pause") && (button.click(), true);
}"""
SMALL = "?v=3&data=tissue&joint=false&k=2&size=8&rho_rule=matched&top_variable=100"


def drawn_after_moving(page, label, then_shown):
    page.evaluate("drawn = []")
    slider(page, label).press("ArrowRight")
    expect_visible(page.get_by_text(then_shown))
    page.wait_for_function("drawn.length")
    at_rest(page)
    return page.evaluate("drawn")


def move_until_the_charts_are_live(page):
    """They are from the first move after the browser has been idle with Plotly loaded."""
    live = page.locator(".stBidiComponent .js-plotly-plot")
    for _ in range(10):
        page.wait_for_timeout(700)
        slider(page, "Stiffness").press("ArrowLeft")
        at_rest(page)
        if live.count():
            break
    expect(live).to_have_count(2)


def test_the_first_screen_and_its_cards(server, page):
    page.goto(server)
    cards, charts = page.locator(".theme-card"), page.locator(".js-plotly-plot")
    expect(cards).to_have_count(8)
    expect(charts).to_have_count(2)
    expect(charts.first).to_be_in_viewport(ratio=1)
    move_until_the_charts_are_live(page)
    page.set_viewport_size({"width": 1440, "height": 900})
    page.wait_for_function(CHARTS_ARE_WIDER_THAN, arg=1050)
    expect(charts.last).to_be_in_viewport(ratio=1)
    expect_visible(page.get_by_text("Every theme stands out from noise. Each list is proved"))

    page.evaluate(RECORD_DRAWINGS)
    assert drawn_after_moving(page, "Stiffness", "With a larger β") == ["run"]
    assert drawn_after_moving(page, "per theme", "Undo ŝ") == ["run", "map"]
    assert drawn_after_moving(page, "Themes", "form 9 themes") == ["map"]

    cards.nth(1).get_by_role("button", name="REITs").click()
    expect(page).to_have_url(re.compile(r"\?theme=2$"))
    page.reload()
    expect(page.locator(".st-key-run_heading")).to_contain_text("REITs:")

    page.wait_for_function(CARDS_LISTEN)
    at_rest(page)
    page.evaluate("window.stillLoaded = true")
    cards.nth(1).get_by_role("link", name="Details").click()
    expect(page).to_have_title("Selection · Tighten")
    expect_visible(page.get_by_role("radio", checked=True).filter(has_text="REITs"))
    expect(slider(page, "Themes")).to_have_attribute("aria-valuetext", "9")
    assert page.evaluate("window.stillLoaded")
    page.go_back()
    expect(cards).to_have_count(9)
    at_rest(page)

    cards.first.get_by_role("button", name="Look inside").click()
    expect(finding(page)).to_contain_text("of 37 stocks")
    leader = cards.first.locator("span").first.inner_text()
    cards.first.get_by_role("button", name="Leave out").click()
    expect(cards.get_by_text(leader, exact=True)).to_have_count(0)
    expect(finding(page)).not_to_contain_text("of 37 stocks")


def test_noise_is_marked_by_itself_and_the_joint_proof_tightens(server, page):
    page.goto(f'{server}/?v=3&joint=false&k=6&size=6&scale=true&only=["sector=Utilities"]')
    expect(page.locator(".theme-card.noise").first).to_contain_text("Could be noise")
    page.evaluate(RECORD_CLAIMS)
    page.get_by_text("As in the paper").click()
    claim = page.get_by_text("of the best possible")
    expect(claim).to_contain_text(re.compile(r"at least 9\d %"))
    assert re.fullmatch(r"at least [5-8]\d %", page.evaluate("claims[0]"))


def test_twelve_cards_and_the_chart_are_above_the_fold(server, page):
    page.goto(f"{server}/?v=2&k=12&sparsity=100&scale=true&rotate=true&rho_rule=matched")
    expect(page.locator(".theme-card")).to_have_count(12)
    expect(page.locator(".theme-card").last).to_be_in_viewport(ratio=1)
    expect(page.locator(".js-plotly-plot").first).to_be_in_viewport(ratio=1)


def test_on_a_phone_nothing_overprints_and_the_slider_follows_the_replay(server, page):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{server}/{SMALL}&chart=replay")
    page.wait_for_function("document.querySelector('.js-plotly-plot')?.layout?.xaxis3?.domain[0] === 0")
    expect(page.locator(".js-plotly-plot .hm").first).to_be_attached()
    for chart in page.locator(".js-plotly-plot").all():
        assert chart.evaluate(OVERPRINTED) == []
    replay = page.locator(".st-key-replay")
    assert replay.get_by_test_id("stSlider").bounding_box()["width"] > 200

    last = int(replay.get_by_role("slider").get_attribute("aria-valuetext").split()[-1])
    replay.get_by_role("button", name="Play").click()
    page.wait_for_function(PAUSE_FROM_STEP_3, arg=last)
    expect_visible(replay.get_by_role("button", name="Play"))
    at_rest(page)
    step = int(replay.get_by_role("slider").get_attribute("aria-valuetext").split()[-1])
    assert 3 <= step < last
    page.wait_for_function(f"document.querySelector('.js-plotly-plot')?.data?.at(-1).x?.at(-1) == {step}")
