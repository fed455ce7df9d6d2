import io

import numpy as np
import pandas as pd
import pytest
import rdata
from scipy import sparse

from tighten.datasets import read
from tighten.datasets.dataset import DataError
from tighten.datasets.readers import File, Hints, interpret


def assert_holds(dataset, frame):
    assert list(dataset.samples.index) == list(frame.index)
    assert list(dataset.features.index) == list(frame.columns)
    np.testing.assert_array_equal(dataset.to_frame(), frame)


def test_either_orientation(load, expression):
    assert_holds(load(expression.to_csv()), expression)
    assert_holds(load(expression.T.to_csv()), expression)
    assert_holds(load(expression.T.to_csv(), orientation="samples in rows"), expression.T)


@pytest.mark.parametrize("heading", ["", "Entrez ID", "X"])
def test_entrez_ids_are_no_sample(load, heading):
    random = np.random.default_rng(0)
    genes = pd.Index(random.choice(200_000, 150, replace=False).astype(str), name=heading)
    table = pd.DataFrame(random.poisson(40, (150, 3)), genes, ["a1", "a2", "a3"])
    assert_holds(load(table.to_csv()), table.T)


def test_entrez_ids_beside_symbols_are_no_sample(load):
    dataset = load("Hugo_Symbol\tEntrez_Gene_Id\tA\tB\nTP53\t7157\t1\t2\nMYC\t4609\t3\t4\n")
    assert dataset.values.tolist() == [[1, 3], [2, 4]]
    assert list(dataset.features["Entrez_Gene_Id"]) == ["7157", "4609"]


@pytest.mark.parametrize(
    "names", [["001", "002", "010"], ["1e3", "2.50", "3B"], ["Set1_1", "Set1_2", "Set2_10"]]
)
def test_sample_names_stay_as_written(load, expression, names):
    frame = expression[:3].set_axis(names)
    assert_holds(load(frame.T.to_csv()), frame)
    assert_holds(load(frame.to_csv(index_label="sample")), frame)


def test_genes_that_excel_turned_into_dates_are_listed_not_guessed(load, noted, expression):
    dated = {"ZNF0": "2-Sep", "ZNF1": "Mar-01", "ZNF2": "2024-12-01", "ZNF3": "45171", "ZNF4": "01/03/2024"}
    frame = expression.rename(columns=dated | {"ZNF5": "SEPT2", "ZNF6": "MARCH1"})
    assert_holds(dataset := load(frame.T.to_csv()), frame)
    assert noted(dataset, "Excel").items == tuple(dated.values())


def test_duplicate_ids_are_kept_and_listed(load, noted):
    dataset = load("gene,A,A\nMYC,1,2\nMYC_2,3,4\nMYC,5,6\n")
    assert dataset.to_frame().to_dict("list") == {"MYC": [1, 2], "MYC_2": [3, 4], "MYC_3": [5, 6]}
    assert noted(dataset, "Each gene").items == ("MYC",)
    assert noted(dataset, "Each sample").items == ("A",)


def test_words_among_the_numbers_become_listed_gaps(load, noted):
    dataset = load("gene,A,B\nG1,1,about 2\nG2,3,4\nG3,1e999,6\nG4,7\n")
    np.testing.assert_array_equal(dataset.values, [[1, 3, np.nan, 7], [np.nan, 4, 6, np.nan]])
    assert noted(dataset, "not numbers").items == ("about 2",)
    assert noted(dataset, "Infinite").warning and noted(dataset, "end early").items == ("G4",)


def test_traits_in_the_table(load, expression):
    traits = {"tissue": list("aabb"), "batch": [1, 2, 1, 2], "Date": ["2024-01-02"] * 2 + ["2024-01-03"] * 2}
    assert_holds(dataset := load(expression.assign(**traits).to_csv()), expression)
    assert dataset.samples.to_dict("list") == traits
    assert_holds(dataset := load(expression.T.to_csv().replace("\n", "\ntissue,a,a,b,b\n", 1)), expression)
    assert list(dataset.samples["tissue"]) == traits["tissue"]


def test_measurements_without_ids(load):
    dataset = load("length,width,species\n5.1,3.5,a\n4.9,3.0,a\n6.2,2.2,b\n5.9,3.1,b\n")
    assert (dataset.shape, dataset.kind, list(dataset.samples["species"])) == ((4, 2), "other", list("aabb"))


def test_no_header(load, noted):
    dataset = load("1.5,2.5\n3.5,4.5\n5.5,6.5\n")
    assert dataset.shape == (3, 2) and noted(dataset, "no header").warning


def test_roles_can_be_changed():
    frame = pd.DataFrame(np.ones((3, 500)), ["S1", "S2", "S3"], [f"G{n}" for n in range(500)])
    reading = interpret(
        [File("a.csv", frame.to_csv().encode())], Hints(roles={"G250": "annotation", "G0": "ignored"})
    )
    assert reading.dataset.shape == (3, 498) and list(reading.dataset.samples) == ["G250"]
    assert reading.preview.verdicts["G250"].role == "annotation"
    assert set(reading.preview.verdicts) == {"column 1", *frame}


def test_a_long_table(load, expression):
    long = expression.rename_axis("sample").stack().rename("value")
    assert load(long.to_csv()).to_frame().equals(expression.rename_axis(columns=None))


def test_a_file_per_sample(load, noted):
    salmon = "Name\tLength\tEffectiveLength\tTPM\tNumReads\n"
    salmon += "ENST000001\t900\t700.5\t1.5\t{}\nENST000002\t80\t9.5\t2.5\t{}\n"
    dataset = load({"run/a/quant.sf": salmon.format(10, 20), "run/b/quant.sf": salmon.format(30, 4.5)})
    assert (dataset.to_frame().T.to_dict("list"), dataset.kind) == ({"a": [10, 20], "b": [30, 4.5]}, "counts")
    dataset = load({"a.txt": "TP53\t1\nMYC\t2\n__no_feature\t9\n", "b.txt": "MYC\t4\nTP53\t3\nIL6\t5\n"})
    assert dataset.to_frame().to_dict("list") == {"TP53": [1, 3], "MYC": [2, 4]}
    assert noted(dataset, "files lack").items == ("IL6",)


def test_geo_traits_go_by_name(load, specimens, expression):
    dataset = load(specimens["GSE1_series_matrix.txt"])
    np.testing.assert_array_equal(dataset.values, expression)
    np.testing.assert_array_equal(dataset.samples["age"], [41, 60, 7, np.nan])
    assert list(dataset.samples["sex"]) == list("mffm")


def test_gct_with_classes(load, specimens):
    dataset = load(specimens["gct"])
    np.testing.assert_array_equal(dataset.values, [[1.5, 4], [2, np.nan], [3, 6]])
    assert dataset.samples.to_dict("list") == {"dose": [1, 2, 2], "class": ["well", "ill", "ill"]}
    assert dataset.features["symbol"].to_dict() == {"7157": "TP53", "672": "BRCA1"}
    with pytest.raises(DataError, match="labels 2 samples but the data has 3"):
        load(specimens["gct"] | {"study.cls": "2 2 1\n# a b\na b\n"})


@pytest.mark.parametrize("form", ["10x", "10x.h5"])
def test_tenx(load, specimens, counts, form):
    assert_holds(dataset := load(specimens[form]), counts)
    assert sparse.issparse(dataset.values) and dataset.kind == "counts" and "symbol" in dataset.features


def test_tenx_finds_its_siblings_on_disk(specimens, counts, tmp_path):
    for run in ("GSM1_", "GSM2_"):
        for name, content in specimens["10x"].items():
            (tmp_path / f"{run}{name}").write_bytes(content)
    assert_holds(read(tmp_path / "GSM1_matrix.mtx"), counts)
    assert_holds(read(tmp_path.glob("GSM1*")), counts)
    assert list(read(tmp_path).samples["file"]) == ["GSM1"] * 6 + ["GSM2"] * 6


def test_tenx_names_what_is_missing(load, specimens):
    with pytest.raises(DataError, match="together with barcodes"):
        load(specimens["10x"]["matrix.mtx"], "matrix.mtx")
    with pytest.raises(DataError, match="entries that it promises"):
        load(specimens["10x"] | {"matrix.mtx": specimens["10x"]["matrix.mtx"][:-12]})


@pytest.mark.slow
@pytest.mark.usefixtures("no_trial_process")
def test_h5ad_layers(load, specimens, counts):
    assert_holds(dataset := load(specimens["h5ad"]), np.log1p(counts))
    assert dataset.kind == "expression" and list(dataset.samples["type"]) == list("TTTBBB")
    assert_holds(dataset := load(specimens["h5ad"], layer="counts"), counts)
    assert dataset.kind == "counts" and isinstance(dataset.values, sparse.csr_array)
    with pytest.raises(DataError, match="Choose one of 'X', 'counts'"):
        load(specimens["h5ad"], layer="spliced")


def test_an_r_list_with_labels(load, specimens, counts):
    assert_holds(dataset := load(specimens["rda"]), counts.set_axis(list("123456")))
    assert list(dataset.samples["y"]) == [0, 0, 0, 1, 1, 1]


def test_an_r_data_frame(expression, tmp_path):
    rdata.write_rds(tmp_path / "genes.rds", expression.T.set_axis(pd.Index(list(expression), dtype=object)))
    assert_holds(read(tmp_path / "genes.rds"), expression)


def test_the_sheet_with_the_data_is_found(load, expression, prices):
    with pd.ExcelWriter(buffer := io.BytesIO()) as workbook:
        pd.DataFrame({"version": [2]}).to_excel(workbook, sheet_name="About")
        expression.T.to_excel(workbook, sheet_name="Genes")
        prices.to_excel(workbook, sheet_name="Prices")
    assert_holds(load(buffer.getvalue()), expression)
    assert_holds(load(buffer.getvalue(), table="Prices"), prices)
