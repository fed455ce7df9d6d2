import numpy as np
import pandas as pd
import pytest

from tighten.datasets.dataset import Dataset
from tighten.pages.analysis.opening import opening_settings
from tighten.pages.analysis.settings import OWN_DATA, Settings


def noise(n, kind="expression"):
    samples = pd.DataFrame(index=[f"s{row}" for row in range(n)])
    features = pd.DataFrame(index=[f"g{column}" for column in range(20)])
    data = Dataset("noise", np.random.default_rng(0).normal(0, 0.01, (n, 20)), samples, features, kind)
    return Settings(OWN_DATA, k=1, sparsity=5), data


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def open_section(app, section):
    app.session_state.section = section
    app.run()
    assert not app.exception
    return " ".join(element.value for element in [*app.markdown, *app.caption, *app.info, *app.error])


def test_a_suggestion_is_applied_with_a_click(open_page):
    app = open_page("cardinality", opening_settings("synthetic").changed(k=1, sparsity=20))
    press(app, "Suggest k and ŝ")
    press(app, "Use k = 2, ŝ = 6")
    settings = app.session_state.workspace.settings
    assert (settings.k, settings.sparsity) == (2, 6)
    assert any("2 components stand out" in text.value for text in app.markdown)


def test_noise_gets_a_warning_and_nothing_to_apply(open_page):
    app = open_page("cardinality", *noise(60))
    press(app, "Suggest k and ŝ")
    assert "No structure" in app.warning[0].value
    assert not any(button.label.startswith("Use") for button in app.button)


def test_stability_joins_the_table_on_request(open_page):
    app = open_page("selection", *noise(60))
    assert "Stability" not in app.dataframe[0].value
    press(app, "Add stability")
    assert app.dataframe[0].value["Stability"].between(0, 1).all()


@pytest.mark.parametrize(
    ("data", "section", "expected"),
    [
        (noise(60), "Is it real?", "does not stand out from noise"),
        (noise(60, "returns"), "Is it real?", "The selection over time"),
        (noise(6), "Is it real?", "6 samples are too few"),
        (noise(60), "Meaning", "too few to test"),
        ((opening_settings("pbmc"),), "Meaning", "optimistic"),
        ((opening_settings("sp500"),), "Meaning", "Most over-represented"),
    ],
)
def test_each_section_answers_in_words(open_page, data, section, expected):
    assert expected in open_section(open_page("selection", *data), section)


def test_uploaded_sets_are_tested_and_survive_a_bad_file(open_page):
    app = open_page("selection", *noise(60, "returns"))
    chosen = "\t".join(app.dataframe[0].value.index).upper()
    open_section(app, "Meaning")
    app.file_uploader[0].set_value(("sets.gmt", f"*mine*\tabout\t{chosen}\n".encode(), "text/plain"))
    assert r"\*mine\*, with 5" in open_section(app, "Meaning")
    app.file_uploader[0].set_value(("bad.gmt", b"no tabs here", "text/plain"))
    assert r"\*mine\*, with 5" in open_section(app, "Meaning")
    assert "bad.gmt" in app.error[0].value
