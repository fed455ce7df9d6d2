"""What a visitor does in a browser, for the browser tests and the benchmarks."""

# Streamlit shows that it is running only once the server has answered, so the wait for that is noted here.
WATCH_REQUESTS = """{
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (message) {
    window.unanswered = true;
    this.addEventListener("message", () => window.unanswered = false, {once: true});
    send.call(this, message);
  };
}"""
AT_REST = """async () => {
  const app = () => document.querySelector("[data-testid=stApp]");
  const isResting = () => window.unanswered === false && app()?.dataset.testScriptState == "notRunning"
    && !document.querySelector("[data-testid=stSkeleton], [data-stale=true]");
  for (let look = 0; look < 3; look++) {
    await new Promise(resolve => setTimeout(resolve, 15));
    if (!isResting()) return false;
  }
  return true;
}"""


def at_rest(page, seconds=120):
    """Wait until the last click's run is drawn. The page must have been given WATCH_REQUESTS."""
    for _ in range(20 * seconds):
        if page.evaluate(AT_REST):
            return
        page.wait_for_timeout(35)
    raise TimeoutError("the page did not come to rest")


def expect_visible(locator):
    """Playwright's own `expect` describes the whole page each time that it looks in vain, which is slow."""
    locator.wait_for()


def expect_page(page, name):
    page.wait_for_function("title => document.title == title", arg=f"{name} · Tighten", polling=30)


def open_cold(page, address, name, query=""):
    """The first visit to a server, by a deep link. Streamlit then runs the page in place of app.py."""
    page.goto(f"{address}/{'' if name == 'Explore' else name.lower()}{query}")
    page.locator(".js-plotly-plot").first.wait_for(state="attached")
    expect_page(page, name)


def go_to(page, name):
    page.get_by_test_id("stTopNavLink").filter(has_text=name).click()
    expect_page(page, name)


def finding(page):
    return page.get_by_test_id("stMain").locator("h3").first


def heading(page, text):
    return page.locator("h3").filter(has_text=text)


def button(page, text):
    """Looking for a role would take a tenth of a second on a page with charts."""
    return page.locator("button:visible").filter(has_text=text)


def tab(page, text):
    return page.locator("[role=tab]:visible").filter(has_text=text)


def slider(page, label):
    return page.get_by_test_id("stSlider").filter(has_text=label).get_by_role("slider")


def choose(page, box, option):
    at_rest(page)  # a list that is open closes if its box moves
    page.locator(f'[role=combobox][aria-label*="{box}"]').click()
    page.locator("[role=option]").filter(has_text=option).click()


def upload(page, files):
    """In the main box of the Data page."""
    page.locator("input[type=file][multiple]").first.set_input_files(files)


def export(page, part):
    button(page, "Export").click()
    tab(page, part).click()


def download(page, label):
    with page.expect_download() as arriving:
        button(page, label).first.click()
    return arriving.value.path()
