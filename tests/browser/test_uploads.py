"""No upload loses the data, its sectors or its period, and each can be undone."""

import numpy as np
from made_up import uploads
from made_up.uploads import table
from playwright.sync_api import expect
from visiting import at_rest, button, choose, expect_visible, go_to, heading, tab, upload

from tighten.datasets.readers import File
from tighten.pages.analysis import saved
from tighten.pages.analysis.workspace import Workspace


def give(page, answer, *files):
    """Upload in the main box, and wait for the page to say `answer`."""
    payloads = [{"name": file.name, "mimeType": "text/plain", "buffer": file.content} for file in files]
    upload(page, payloads)
    expect_visible(page.get_by_text(answer).first)
    at_rest(page)


def settings_file(**changes):
    workspace = Workspace()
    workspace.adopt(workspace.settings.changed(**changes))
    return File("saved.json", saved.save_settings(workspace))


def test_every_kind_of_file_in_the_one_box(server, page):
    def expect_intact(stocks=12, dates=77):
        expect_visible(page.get_by_text(f"analyse {dates} dates × {stocks} stocks"))
        expect(page.get_by_role("button", name="Remove", exact=True)).to_have_count(1)

    page.goto(f"{server}/data?tab=Annotations")
    expect_visible(heading(page, "S&P 500"))
    give(page, "constituents.csv annotates the stocks", uploads.prices(), uploads.constituents())
    button(page, "Undo loading prices").click()
    expect_visible(heading(page, "S&P 500"))

    give(page, "prices: 120 dates", uploads.prices())
    give(page, "sectors.csv annotates 12 of the 12 stocks", uploads.sectors())
    give(page, "other values or ids", settings_file(start="2022-03-02"))
    expect_intact()
    give(page, "a portfolio of 4 holdings", uploads.holdings())
    expect_intact()
    give(page, "is a small table", table("ages.csv", sample=["s1", "s2", "s3", "s4"], age=[31, 45, 52, 28]))
    button(page, "Dismiss").click()

    give(page, "The data in use is unchanged", File("letter.txt", b"Dear all,\nthere are no numbers here.\n"))
    page.get_by_text("Add to your data").click()
    give(page, "Added more.csv", uploads.prices("more.csv", ["ZZA", "ZZB"], seed=1))
    expect_intact(stocks=14)
    page.get_by_text("Add to your data").click()

    tab(page, "How it was read").click()
    choose(page, "The values are", "other")
    expect_visible(page.get_by_text("analyse 78 dates × 14 variables"))

    # Both the history and the tab outlast a reload, and Undo is on every page.
    page.reload()
    expect(tab(page, "How it was read")).to_have_attribute("aria-selected", "true")
    go_to(page, "Explore")
    button(page, "Undo reading").click()
    button(page, "Undo adding more.csv").click()
    expect_visible(button(page, "Undo changing the holdings"))
    go_to(page, "Data")
    tab(page, "Annotations").click()
    expect_intact()

    # The upload comes while these clicks are being answered.
    tab(page, "Overview").click()
    tab(page, "Annotations").click()
    give(page, "Applied the settings", uploads.prices("new.csv", seed=2), settings_file(start="2022-04-01"))
    expect_visible(heading(page, "new: 120 dates"))
    expect_intact(dates=55)

    give(page, "The dates are reversed", settings_file(start="2022-05-02", end="2022-02-01"))
    give(page, "whose ids it shares", uploads.prices("other.csv", seed=3))
    button(page, "Test the themes in it").click()
    expect_visible(button(page, "Undo comparing with other"))
    expect_visible(heading(page, "new: 120 dates"))

    page.get_by_text("Paste a table").click()
    button(page, "Read the table").click()
    expect_visible(page.get_by_text("Nothing was pasted"))


def test_one_sample_left_per_donor_is_named_as_the_cause(server, page):
    names = [f"s{number}" for number in range(8)]
    values = np.random.default_rng(0).poisson(200, (8, 40))
    counts = table(
        "counts.csv", gene=[f"G{number}" for number in range(40)], **dict(zip(names, values, strict=True))
    )
    sheet = table("sheet.csv", sample=names, donor=list("aabbccdd"))
    page.goto(f"{server}/data")
    expect_visible(heading(page, "S&P 500"))
    steps = settings_file(remove=["donor"], exclude=names[::2])
    give(page, "only one sample per donor", counts, sheet, steps)
