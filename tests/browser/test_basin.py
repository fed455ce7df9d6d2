import re

from playwright.sync_api import expect
from visiting import at_rest, expect_visible, open_cold, slider

PATH = """name => document.querySelector('.js-plotly-plot')?.data?.find(trace => trace.name == name)"""


def path_of(page, name):
    trace = page.evaluate(PATH, name)
    return [complex(x, y) for x, y in zip(trace["x"], trace["y"], strict=True)]


def wait_for_path(page, name, condition):
    page.wait_for_function(
        f"name => {{ const path = ({PATH})(name); return path && {condition}; }}", arg=name
    )


def click_start(page, outcome, number):
    """Click a dot with the mouse, and return its place on the map once a path begins there."""
    at_rest(page)
    start = path_of(page, outcome)[number]
    dots = page.locator(".subplot.xy .scatterlayer .trace").nth(["Finds the truth", "Fails"].index(outcome))
    box = dots.locator(".point").nth(number).bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator(".hovertext")).to_contain_text(f"From {abs(start):.2f}")
    page.mouse.down()
    page.mouse.up()
    begins_there = f"Math.hypot(path.x[0] - ({start.real}), path.y[0] - ({start.imag})) < 0.001"
    wait_for_path(page, "Chosen start", begins_there)
    return start


def test_the_map_is_clicked_played_moved_and_narrowed(start_server, page):
    open_cold(page, start_server(), "Basin")
    wait_for_path(page, "Chosen start", "path.x.length > 1")
    at_rest(page)
    check_that_clicking_a_start_shows_its_path(page)
    check_that_the_paths_play_pause_and_resume(page)
    check_that_a_slider_redraws_the_map(page)
    check_that_in_a_narrow_window_the_close_up_moves_under_the_map(page)


def check_that_clicking_a_start_shows_its_path(page):
    expect(page.get_by_text("Click any dot")).to_be_in_viewport()

    start = click_start(page, "Fails", 0)
    expect_visible(page.get_by_text(re.compile(rf"lies {abs(start):.2f} from the truth.*it fails")))
    assert abs(path_of(page, "Chosen start")[-1]) > 1

    start = click_start(page, "Finds the truth", 200)
    expect_visible(page.get_by_text(re.compile(rf"lies {abs(start):.2f} from.*it finds the truth")))
    assert abs(path_of(page, "Chosen start")[-1]) < 0.2


def check_that_the_paths_play_pause_and_resume(page):
    at_rest(page)
    whole = path_of(page, "Tighten")
    play, pause = (page.locator(".updatemenu-button", has_text=label) for label in ("Play", "Pause"))

    play.click()
    wait_for_path(page, "Tighten", "path.x.length == 0")
    pause.click()
    paused = path_of(page, "Relax") + path_of(page, "Tighten")
    page.wait_for_timeout(1500)
    assert path_of(page, "Relax") + path_of(page, "Tighten") == paused

    play.click()
    wait_for_path(page, "Tighten", f"path.x.length == {len(whole)}")
    assert path_of(page, "Tighten") == whole


def check_that_a_slider_redraws_the_map(page):
    before = path_of(page, "Relax")[0]
    slider(page, "Samples, n").press("ArrowLeft")
    wait_for_path(page, "Relax", f"Math.hypot(path.x[0], path.y[0]) > {abs(before) + 0.05}")


def check_that_in_a_narrow_window_the_close_up_moves_under_the_map(page):
    def wait_until(placed):
        box = "name => document.querySelector(`.draglayer .${name} .nsewdrag`)?.getBoundingClientRect()"
        page.wait_for_function(f"() => {{ const [map, close] = ['xy', 'x2y2'].map({box}); return {placed} }}")

    wait_until("close?.left > map?.right")
    page.set_viewport_size({"width": 390, "height": 844})
    wait_until("close?.top > map?.bottom && close.right <= 390")
