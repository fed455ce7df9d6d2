"""The Data page offers another reading of doubtful values, and says how a sheet's columns were taken."""

import numpy as np
import pandas as pd


def click(app, label):
    assert not next(button for button in app.button if button.label == label).click().run().exception


def test_log_prices_are_read_with_one_click_and_a_sheet_shows_its_columns(open_page):
    logs = 4 + np.random.default_rng(0).normal(0, 0.015, (40, 4)).cumsum(0)
    table = pd.DataFrame(logs, pd.bdate_range("2024-01-02", periods=40), ["IBM", "XOM", "JPM", "PFE"])
    app = open_page("data")
    app.file_uploader[0].set_value([("logs.csv", table.to_csv().encode(), "text/csv")]).run()
    click(app, "Read as log prices")
    np.testing.assert_allclose(app.session_state.workspace.source().values, np.exp(logs))
    assert not app.warning

    sheet = pd.DataFrame({"batch": [1, 2] * 20, "mood": np.linspace(0, 1, 40)}, table.index.rename("day"))
    app.file_uploader[-1].set_value(("sheet.csv", sheet.to_csv().encode(), "text/csv")).run()
    click(app, "Its columns")
    assert list(app.table[0].value["Taken as"]) == ["dates", "labels", "numbers"]
