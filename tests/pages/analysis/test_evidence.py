from collections import Counter

import pytest

from tighten.pages.analysis import evidence, evidence_words
from tighten.pages.analysis.opening import opening_settings
from tighten.pages.analysis.tables import selection_table
from tighten.pages.analysis.workspace import Workspace


def analysed(name, **changes):
    workspace = Workspace(opening_settings(name).changed(**changes))
    return workspace.problem().analyse(workspace.settings)


def test_blood_cells_give_immune_terms_and_track_the_cell_type():
    analysis = analysed("pbmc")
    tables = evidence.evidence_tables(analysis)
    found = tables["Gene Ontology"].query("FDR < 0.001").loc[evidence.WHOLE_LIST]
    assert found.index.str.contains("antigen").any()
    assert found.index.str.contains("immune").any()
    assert tables["Traits"].index[0][1] == "cell type"
    assert evidence_words.poor_match(analysis, evidence.ontology_terms(analysis)) is None


def test_probe_ids_get_an_explanation():
    analysis = analysed("golub")
    assert "“symbol” column" in evidence_words.poor_match(analysis, evidence.ontology_terms(analysis))
    assert "Gene Ontology" not in evidence.evidence_tables(analysis)


def test_slow_evidence_joins_the_tables_once_computed_for_these_settings():
    analysis = analysed("synthetic", sparsity=8)
    assert list(evidence.evidence_tables(analysis)) == ["Enriched groups"]
    evidence.suggestion(analysis)
    evidence.baseline(analysis)
    stability = evidence.stability_table(analysis)
    assert {"Held-out curve, k = 2", "Stability", "Noise baseline"} < evidence.evidence_tables(
        analysis
    ).keys()
    assert set(analysis.data.groups[stability.index[:6]]) == {"planted"}
    table = evidence.with_stability(analysis, selection_table(analysis))
    assert table["Stability"].to_dict() == stability.query("Selected")["Stability"].to_dict()
    other = analysis.problem.analyse(analysis.settings.changed(sparsity=9))
    assert "Stability" not in evidence.with_stability(other, selection_table(other))


def test_near_misses_are_the_others_that_a_fifth_of_the_halves_select():
    analysis = analysed("tissue")
    counts = Counter(evidence.halves(analysis).ravel().tolist())
    expected = {position for position, count in counts.items() if count >= 20} - set(analysis.fit.support)
    near_misses = evidence.stability_table(analysis).query("not Selected").index
    assert expected
    assert set(analysis.data.features.index.get_indexer(near_misses)) == expected


def test_every_window_of_the_stocks_selects_a_full_list():
    analysis = analysed("sp500")
    table = evidence.rolling_table(analysis)
    assert set(table.sum(axis=1)) == {50}
    assert set(table.columns) <= set(analysis.data.groups)
    assert table.index[-1] == analysis.data.samples.index[-1]


@pytest.mark.parametrize("k", [1, 3])
def test_the_components_lists_share_out_the_selection(k):
    whole, *parts = evidence.lists(analysed("tissue", k=k)).values()
    assert len(parts) == (k if k > 1 else 0)
    assert not parts or sorted(position for part in parts for position in part) == list(whole)
