"""What holds for every page with the sidebar, and Cardinality's joint curves."""

import ast
import base64
import re

import numpy as np
import pandas as pd
import plotly.io
import pytest
from scipy import sparse

from tighten.datasets import Dataset
from tighten.datasets.sources.bundled import CATALOGUE
from tighten.pages.analysis.opening import opening_settings
from tighten.pages.analysis.settings import OWN_DATA, Settings
from tighten.pages.shell import arrivals, frame

PAGES = ("explore", "selection", "cardinality")


def own(values, kind="expression"):
    n, d = values.shape
    samples = pd.DataFrame({"class": np.resize(["a", "b"], n)}, [f"s{row}" for row in range(n)])
    return Dataset("Mine", values, samples, pd.DataFrame(index=[f"g{column}" for column in range(d)]), kind)


def fine(app):
    assert not app.exception
    assert not [error.value for error in app.error]
    return app


def visit_everything(app):
    for page in PAGES:
        fine(app.switch_page(f"pages/{page}.py").run())
        assert app.subheader[0].value


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_page_draws_on_the_bundled_sets(open_page, name):
    visit_everything(open_page(settings=opening_settings(name)))


@pytest.mark.parametrize(
    "values",
    [
        np.random.default_rng(0).standard_normal((12, 2)),
        np.outer(np.arange(12.0), [1, 2, -3, 4]),
        sparse.random_array((60, 1200), density=0.1, format="csr", rng=0),
    ],
    ids=["tiny", "rank one", "sparse"],
)
def test_every_page_draws_on_odd_data(open_page, values):
    app = open_page(settings=opening_settings(OWN_DATA).changed(size=4), own_data=own(values))
    visit_everything(app)
    app.toggle("joint").set_value(False).run()
    visit_everything(app)


@pytest.mark.parametrize("page", PAGES)
def test_two_samples_of_one_gene_still_get_an_answer(open_page, page):
    app = fine(open_page(page, opening_settings(OWN_DATA), own(np.array([[1.0], [2.0]]))))
    assert "100 %" in app.subheader[0].value


def test_choices_survive_page_switches(open_page):
    app = open_page()
    app.select_slider("k").set_value(2).run()
    for page in ("data", "selection", "explore"):
        app.switch_page(f"pages/{page}.py").run()
    assert app.select_slider("k").value == 2
    assert app.subheader[0].value.startswith("20 of 452 stocks form 2 themes")


def test_a_refused_estimator_says_why_and_can_be_undone(open_page):
    data = own(np.random.default_rng(0).standard_normal((6, 4100)))
    app = open_page(settings=opening_settings(OWN_DATA).changed(sparsity=7), own_data=data)

    app.session_state.more = True
    app.run().toggle("ranks").set_value(True)
    app.session_state.more = True
    assert "too large for Kendall" in app.run().error[0].value
    fine(app.segmented_control("scale").set_value(False).run())
    assert app.subheader[0].value.startswith("7 of 4,100 genes")


def test_a_bad_link_says_why_and_changes_nothing(open_page):
    app = open_page(settings=Settings(sparsity=12))
    app.query_params["k"] = "many"
    app.run()
    assert "whole number" in app.error[0].value
    assert app.subheader[0].value.startswith("12 of 452")


def test_a_click_that_still_carries_the_link_does_not_take_back_a_move(open_page, monkeypatch):
    def k_after_a_run_at(link):
        app.query_params.update(link)
        return app.run().select_slider("k").value

    app, link = open_page(settings=opening_settings("synthetic")), {"data": "synthetic", "k": "2"}
    assert k_after_a_run_at(link) == 2
    assert not app.select_slider("k").set_value(3).run().query_params
    assert k_after_a_run_at(link) == 3

    monkeypatch.setattr(arrivals, "is_back_or_forward", lambda: True)
    assert k_after_a_run_at(link) == 2


def test_rivals_join_the_cardinality_chart(open_page):
    app = open_page("cardinality", opening_settings("synthetic"))
    fine(app.pills("rivals").set_value(["TPower", "Thresholded PCA"]).run())
    assert '"name":"TPower"' in app.get("plotly_chart")[1].proto.spec


def test_the_proved_ceiling_lies_over_the_curve(open_page):
    app = open_page("cardinality", opening_settings("synthetic").changed(top_variable=50))
    fine(app.pills("rivals").set_value(["Proved ceiling"]).run())
    traces = {trace.name: trace for trace in plotly.io.from_json(app.get("plotly_chart")[1].proto.spec).data}
    ceiling, found = (numbers(traces[name].y) for name in ("proved ceiling", "Tighten"))
    assert (ceiling >= found).all()
    assert (found / ceiling).mean() > 0.9


def numbers(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def test_one_click_takes_the_suggested_size(open_page):
    app = open_page("cardinality", opening_settings("pbmc", joint=True).changed(k=3))
    fine(app.button("suggest-size").click().run())
    offer = next(button for button in app.button if button.label.endswith("enough to track the rest"))
    size = int(re.search(r"ŝ = (\d+)", offer.label)[1])
    assert size <= 15
    assert fine(offer.click().run()).subheader[0].value.startswith(f"{size} genes track")


def test_every_page_script_enters_the_frame_first():
    """On a cold server a deep link runs the page in place of app.py. A browser test follows one such link."""
    for name in frame.PAGES:
        body = ast.parse((frame.FOLDER / f"{name}.py").read_text(encoding="utf-8")).body
        calls = [it for it in body if isinstance(it, ast.Expr) and isinstance(it.value, ast.Call)]
        assert ast.unparse(calls[0]) == "frame.enter()", name
