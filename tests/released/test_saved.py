"""Version-1 links and settings files give the selection that they gave when they were saved."""

import json

import pytest

TISSUE = "/selection?v=1&data=tissue&k=3&sparsity=20"
# Without the polish, ρ and β each change this selection.
FEW = "/selection?v=1&data=tissue&k=3&sparsity=10&top_variable=150"
LINKS = {
    "documented": "/selection?v=1&data=pbmc&k=3&sparsity=30&scale=true",
    "without_v": "/selection?data=tissue&k=2&sparsity=12",
    "without_data": "/selection?v=1&sparsity=12",
    "without_k": "/selection?v=1&data=tissue&sparsity=20",
    "only_data": "/selection?data=tissue",
    "front_page": "/?v=1&data=synthetic&k=2&sparsity=6&rotate=true&utm_source=mail",
    "paper": "/selection?v=1&data=sp500&center=false&k=3&sparsity=36&rho_rule=eigenvalue&polish=false"
    "&set_aside_splits=false",
    "kendall": "/selection?v=1&data=tissue&k=2&sparsity=12&estimator=kendall&top_variable=100",
    "unpolished": f"{TISSUE}&polish=false",
    "thresholds": f"{TISSUE}&polish=false&relax_threshold=1.0&tighten_threshold=1.0",
    "factors": f"{FEW}&rho_factor=8.0&beta_factor=0.0625",
    "factors_unpolished": f"{FEW}&rho_factor=8.0&beta_factor=0.0625&polish=false",
    "no_factors_unpolished": f"{FEW}&polish=false",
    "rho_unpolished": f"{FEW}&rho_factor=64.0&polish=false",
    "beta_unpolished": f"{FEW}&beta_factor=16.0&polish=false",
    "golub": "/selection?v=1&data=golub&k=2&sparsity=20&top_variable=300",
    "preparation": "/selection?v=1&data=sp500&k=2&sparsity=10&log_returns=false&frequency=weekly"
    "&start=2004-01-01&end=2006-12-31&remove_market=true&exclude=%5B%222005-06-01%22%5D",
}


@pytest.mark.parametrize("case", LINKS)
def test_link(case, visit, as_released):
    visitor = visit(LINKS[case])
    assert not visitor.errors
    as_released(selection=visitor.selection())


@pytest.mark.parametrize("query", ["v=1&data=tissue&k=many", "v=999&data=tissue", "v=1&data=own"])
def test_a_bad_link_is_refused_whole(query, visit):
    visitor = visit(f"/selection?{query}")
    assert visitor.errors
    assert visitor.selection() == visit("/selection").selection()


@pytest.mark.parametrize("name", ["bundled", "fields_left_out"])
def test_settings_file(name, files, visit, as_released):
    visitor = visit("/selection?data=synthetic&k=2&sparsity=6&scale=true")
    visitor.open_settings((files / f"{name}.json").read_text(encoding="utf-8"))
    assert not visitor.errors
    as_released(selection=visitor.selection())


@pytest.mark.parametrize("name", ["prices", "counts"])
def test_settings_file_for_own_data(name, files, visit, as_released):
    text = (files / f"{name}.json").read_text(encoding="utf-8")
    visitor = visit("/data")
    visitor.upload_data(files / f"{name}.csv")
    visitor.open_settings(text)
    assert not visitor.errors
    warnings = visitor.warnings
    as_released(selection=visitor.selection())

    # Only another digest brings a further warning, so the saved one still matches its data.
    visitor.open_settings(text.replace(json.loads(text)["data"]["digest"], "0" * 64))
    assert len(visitor.warnings) > len(warnings)
    as_released(selection=visitor.selection())
