"""Real files, as people bring them, against their recorded shape and one known cell."""

import numpy as np
import pandas as pd
import pytest
from made_up.labels import classes_in

from tighten.datasets import read
from tighten.datasets.dataset import DataError
from tighten.datasets.readers import files_at, read_annotation_table, read_gene_sets

KINDS = {
    "expression": ["geo", "gct", "h5ad"],
    "counts": ["featurecounts", "matrix", "salmon", "r_write_table", "10x_mtx", "10x_h5"],
    "prices": ["yfinance", "single", "long"],
    "returns": ["french"],
}


@pytest.fixture(scope="module")
def manifest(formats):
    return pd.read_csv(formats / "MANIFEST.tsv", sep="\t", dtype=str, keep_default_na=False)


def entries(manifest, kind):
    found = list(manifest[manifest["kind"] == kind].itertuples())
    assert found
    return found


def known_cell(dataset, entry):
    frame, sample = dataset.to_frame(), entry.cell_sample
    if dataset.is_time_series:
        sample = pd.Timestamp(sample + "01" * (len(sample) == 6))
    if entry.kind == "single":
        assert any(repr(entry.cell_feature) in note.text for note in dataset.notes)
        return frame.loc[sample].item()
    if entry.cell_feature in frame:
        return frame.loc[sample, entry.cell_feature]
    return frame.loc[sample, dataset.features["symbol"] == entry.cell_feature].item()


def test_every_kind_in_the_manifest_has_a_test(manifest):
    tested = {kind for kinds in KINDS.values() for kind in kinds} | {"cls", "gmt", "constituents"}
    assert set(manifest["kind"]) == tested


@pytest.mark.slow
@pytest.mark.parametrize(("values", "kind"), [(values, kind) for values in KINDS for kind in KINDS[values]])
def test_data_files(formats, manifest, values, kind):
    for entry in entries(manifest, kind):
        if entry.d_features == "0":
            with pytest.raises(DataError, match=r"supplementary files.*FPKM_Matrix"):
                read(formats / entry.file)
            continue
        dataset = read(formats / entry.file)
        assert dataset.shape == (int(entry.n_samples), int(entry.d_features)), entry.file
        assert known_cell(dataset, entry) == pytest.approx(float(entry.cell_value), rel=1e-5), entry.file
        assert (dataset.kind, dataset.percent) == (values, kind == "french"), entry.file
        assert not dataset.is_time_series or dataset.samples.index.is_monotonic_increasing


def test_classes_gene_sets_and_sectors(formats, manifest):
    for entry in entries(manifest, "cls"):
        labels = classes_in(*files_at(formats / entry.file))
        assert (len(labels), labels[-1]) == (int(entry.n_samples), entry.cell_value)
    for entry in entries(manifest, "gmt"):
        sets = read_gene_sets(*files_at(formats / entry.file))
        assert len(sets) == int(entry.d_features) and entry.cell_value in sets[entry.cell_sample]
    for entry in entries(manifest, "constituents"):
        table = read_annotation_table(*files_at(formats / entry.file)).set_index("Symbol")
        assert len(table) == int(entry.d_features)
        assert table.loc[entry.cell_sample, entry.cell_feature] == entry.cell_value
        with pytest.raises(DataError, match="table of sectors"):
            read(formats / entry.file)


@pytest.mark.slow
def test_the_two_forms_of_10x_agree(formats):
    assert read(formats / "10x_v3").digest == read(formats / "10x_v3.h5").digest


@pytest.mark.slow
@pytest.mark.usefixtures("no_trial_process")
def test_an_old_h5ad_has_its_raw_layer_and_named_categories(formats):
    cells = read(formats / "pbmc68k_reduced.h5ad", layer="raw")
    assert cells.values.nnz == 174_400
    assert "CD14+ Monocyte" in set(cells.samples["bulk_labels"])


@pytest.mark.slow
def test_files_from_four_sites_join_by_date(formats):
    names = ["yahoo_AAPL.csv", "investing_Apple.csv", "nasdaq_AAPL.csv", "stooq_pl_ko_us_d.csv"]
    joined = read([formats / name for name in names]).to_frame()
    assert list(joined) == ["Apple", "AAPL", "KO", "AAPL_2"]
    assert list(joined.count()) == [2518, 2518, 504, 3379]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "table"), [("Colon.rda", "colon"), ("lymphoma.RData", "lymphoma")])
def test_r_data_matches_its_export(reference, name, table):
    dataset = read(reference / name)
    np.testing.assert_allclose(
        dataset.values, pd.read_csv(reference / f"{table}.csv.gz", index_col=0), rtol=1e-6
    )
    classes = pd.read_csv(reference / f"{table}_samples.csv").select_dtypes(exclude="number").iloc[:, -1]
    assert list(dataset.samples.iloc[:, 0].factorize()[0]) == list(classes.factorize()[0])
