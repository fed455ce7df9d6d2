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
    visit_everything(open_page(settings=opening_settings(OWN_DATA), own_data=own(values)))


@pytest.mark.parametrize("page", PAGES)
def test_two_samples_of_one_gene_still_get_an_answer(open_page, page):
    app = fine(open_page(page, opening_settings(OWN_DATA), own(np.array([[1.0], [2.0]]))))
    assert "100 %" in app.subheader[0].value


@pytest.mark.parametrize(("d", "claim"), [(10, "provably the best possible"), (300, "provably at least")])
def test_only_a_list_that_is_proved_the_best_is_called_so(open_page, d, claim):
    noise = own(np.random.default_rng(0).standard_normal((40, d)))
    app = fine(open_page(settings=opening_settings(OWN_DATA).changed(sparsity=6), own_data=noise))
    assert any(claim in caption.value for caption in app.caption)


def test_no_end_of_any_slider_gives_an_error(open_page):
    app = open_page(settings=opening_settings("tissue"))
    moves = [("k", 20), ("rho_factor", 64.0), ("beta_factor", 1 / 64), ("sparsity", 20), ("sparsity", 500)]
    for name, value in [*moves, ("k", 1), ("rho_factor", 1 / 64), ("beta_factor", 64.0), ("sparsity", 1)]:
        fine(app.select_slider(name).set_value(value).run())
        assert app.session_state.workspace.settings.get(name) == value
    fine(app.select_slider("k").set_value(5).run())
    assert app.select_slider("sparsity").value == 5
    next(button for button in app.button if button.label.startswith("Reset")).click().run()
    assert app.select_slider("rho_factor").value == app.select_slider("beta_factor").value == 1


def test_choices_survive_page_switches(open_page):
    app = open_page()
    app.select_slider("sparsity").set_value(12).run()
    for page in ("data", "selection", "explore"):
        app.switch_page(f"pages/{page}.py").run()
    assert app.select_slider("sparsity").value == 12
    assert app.subheader[0].value.startswith("12 of 452 stocks")


def test_the_preset_shows_table_2_and_its_warning(open_page):
    app = open_page()
    app.toggle("preset").set_value(True).run()
    assert "**9.57 %** of the variance" in app.main.caption[0].value
    assert "rests on one observation" in app.warning[0].value
    app.toggle("preset").set_value(False).run()
    assert app.subheader[0].value.startswith("50 of 452 stocks form 5 themes")
    assert not app.warning


def test_big_movers_are_the_volatile_stocks(open_page):
    app = open_page()
    fine(app.segmented_control("scale").set_value(False).run())
    assert any("AKAM" in card.proto.body for card in app.get("html"))


def test_after_a_move_of_rho_the_previous_run_stays_and_a_sentence_compares(open_page):
    app = open_page(settings=opening_settings("golub"))
    assert "previous run" not in app.get("plotly_chart")[0].proto.spec
    app.select_slider("rho_factor").set_value(0.5).run()
    assert "previous run" in app.get("plotly_chart")[0].proto.spec
    assert any(text.value.startswith("With a smaller ρ") for text in app.main.markdown)
    app.select_slider("k").set_value(1).run()
    assert "previous run" not in app.get("plotly_chart")[0].proto.spec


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


def test_replay_stops_at_the_chosen_step(open_page):
    app = open_page()
    app.pills("chart_options").set_value(["replay"]).run()
    assert '"name":"polish"' in app.get("plotly_chart")[0].proto.spec
    app.slider[0].set_value(2).run()
    assert '"name":"tighten"' not in app.get("plotly_chart")[0].proto.spec
    found = [re.search(r"(\d+) of \d+ stocks found", card.proto.body) for card in app.get("html")]
    assert 0 < sum(int(match[1]) for match in found if match) < 50


def test_rivals_join_the_cardinality_chart(open_page):
    app = open_page("cardinality", opening_settings("synthetic"))
    fine(app.pills("rivals").set_value(["TPower", "Thresholded PCA"]).run())
    assert '"name":"TPower"' in app.get("plotly_chart")[1].proto.spec


def test_the_proved_ceiling_lies_over_the_curve(open_page):
    app = open_page("cardinality", opening_settings("synthetic"))
    fine(app.pills("rivals").set_value(["Proved ceiling"]).run())
    traces = {trace.name: trace for trace in plotly.io.from_json(app.get("plotly_chart")[1].proto.spec).data}
    ceiling, found = (numbers(traces[name].y) for name in ("proved ceiling", "Tighten"))
    assert (ceiling >= found).all()
    assert (found / ceiling).mean() > 0.9


def numbers(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def test_one_click_takes_the_suggested_size(open_page):
    app = open_page("cardinality", opening_settings("pbmc").changed(k=3))
    fine(app.button("suggest-size").click().run())
    offer = next(button for button in app.button if button.label.endswith("enough to track the rest"))
    size = int(re.search(r"ŝ = (\d+)", offer.label)[1])
    assert size <= 15
    assert fine(offer.click().run()).subheader[0].value.startswith(f"{size} genes track")
