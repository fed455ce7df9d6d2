"""Small tables with known values, and a file of each format made from them."""

import gzip
import io
import zipfile

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest
import rdata
from scipy import sparse
from scipy.io import mmwrite

from tighten.datasets.readers import File, Hints, interpret
from tighten.datasets.readers.formats import trial


@pytest.fixture(scope="session")
def load():
    """load(content, name, **hints) or load({name: content}, **hints) gives the Dataset."""

    def load(content, name="data.csv", **hints):
        contents = content if isinstance(content, dict) else {name: content}
        files = [
            File(name, text.encode() if isinstance(text, str) else text) for name, text in contents.items()
        ]
        return interpret(files, Hints(**hints)).dataset

    return load


@pytest.fixture
def no_trial_process(monkeypatch):
    """For HDF5 files that are known not to hang the library. Each trial would start a Python."""
    monkeypatch.setattr(trial, "try_apart", lambda content, size: trial.SOUND)


@pytest.fixture(scope="session")
def noted():
    """noted(dataset, words) gives the one note that holds these words."""

    def noted(dataset, words):
        (note,) = (note for note in dataset.notes if words in note.text)
        return note

    return noted


@pytest.fixture(scope="session")
def prices():
    steps = np.random.default_rng(0).normal(0, 0.02, (20, 4))
    values = ([30, 1500, 200, 12] * np.exp(steps.cumsum(0))).round(2)
    values[3, 1] = np.nan
    dates = pd.DatetimeIndex(pd.bdate_range("2024-01-02", periods=20), name="Date", freq=None)
    return pd.DataFrame(values, dates, ["AAPL", "Nestlé", "NA", "BRK.B"])


@pytest.fixture(scope="session")
def expression():
    """Samples × genes."""
    values = np.random.default_rng(0).lognormal(6, 2, (4, 20)).round(2)
    values[2, 5] = np.nan
    genes = pd.Index(["TP53", "NA", *(f"ZNF{number}" for number in range(18))], name="gene")
    return pd.DataFrame(values, ["001", "2b", "Müller", "ctrl 1"], genes)


@pytest.fixture(scope="session")
def counts():
    """Cells × genes."""
    values = np.random.default_rng(0).poisson(0.7, (6, 9))
    return pd.DataFrame(values, [f"cell-{n}" for n in range(6)], [f"ENSG{n:011}" for n in range(9)])


def written(write, *args, **options):
    write(buffer := io.BytesIO(), *args, **options)
    return buffer.getvalue()


@pytest.fixture(scope="session")
def zipped():
    def write(buffer, contents):
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in contents.items():
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)

    return lambda contents: written(write, contents)


def write_tenx(buffer, counts):
    matrix = sparse.csr_array(counts.to_numpy())
    arrays = {
        "data": matrix.data,
        "indices": matrix.indices,
        "indptr": matrix.indptr,
        "shape": matrix.shape[::-1],
    }
    names = {"barcodes": counts.index, "genes": counts.columns, "gene_names": list("ABCDEFGHI")}
    with h5py.File(buffer, "w") as store:
        for name, array in (arrays | {name: np.array(ids, "S") for name, ids in names.items()}).items():
            store[f"GRCh38/{name}"] = array


@pytest.fixture(scope="session")
def specimens(prices, expression, counts, zipped, tmp_path_factory):
    """Format → {file name: bytes}."""
    folder = tmp_path_factory.mktemp("specimens")
    cells = anndata.AnnData(
        sparse.csr_matrix(np.log1p(counts.to_numpy())),
        obs=pd.DataFrame({"type": pd.Categorical(list("TTTBBB"))}, counts.index.astype(object)),
        var=pd.DataFrame(index=counts.columns.astype(object)),
        layers={"counts": sparse.csc_matrix(counts.to_numpy())},
    )
    cells.write_h5ad(folder / "cells.h5ad")
    study = {
        "x": counts.to_numpy(float),
        "y": np.array([0.0, 0, 0, 1, 1, 1]),
        "genes": np.array(counts.columns, str),
    }
    rdata.write_rda(folder / "study.rda", {"study": study}, compression=None)
    table = expression.T.to_csv(sep="\t")
    rows = "".join(table.splitlines(keepends=True)[1:])
    texts = {
        "prices.csv": prices.to_csv(),
        "long.csv": prices.rename_axis(columns="Ticker").stack().rename("Close").to_csv(),
        "yfinance.csv": pd.concat({"Close": prices, "Open": prices + 1}, axis=1).to_csv(),
        "expression.tsv": table,
        "french.csv": "Made from the CRSP database.\n\n Value Weighted -- Monthly\n,Food ,Soda\n"
        "192607, 0.12, -99.99\n192608, 2.68, -1.50\n"
        "\n Number of Firms\n,Food ,Soda\n192607, 40, 0\n192608, 40, 1\n"
        "\nCopyright 2021 Kenneth R. French\n",
        "GSE1_series_matrix.txt": '!Series_geo_accession\t"GSE1"\n'
        "!Sample_geo_accession\tGSM1\tGSM2\tGSM3\tGSM4\n"
        '!Sample_characteristics_ch1\t"age: 41"\t"sex: f"\t"age: 7"\t""\n'
        '!Sample_characteristics_ch1\t"sex: m"\t"age: 60"\t"sex: f"\t"sex: m"\n'
        f'!series_matrix_table_begin\n"ID_REF"\tGSM1\tGSM2\tGSM3\tGSM4\n{rows}!series_matrix_table_end\n',
    }
    gct = "#1.3\n2\t3\t1\t1\nid\tsymbol\tA\tB\tC\ndose\tna\t1\t2\t2\n"
    gct += "7157\tTP53\t1.5\t2\t3\n672\tBRCA1\t4\t\t6\n"
    return {name: {name: text.encode()} for name, text in texts.items()} | {
        "gct": {"study.gct": gct.encode(), "study.cls": b"3 2 1\n# well ill\n0 1 1\n"},
        "gzip": {"prices.csv.gz": gzip.compress(prices.to_csv().encode(), mtime=0)},
        "zip": {"prices.zip": zipped({"prices.csv": prices.to_csv()})},
        "excel": {"prices.xlsx": written(prices.to_excel)},
        "parquet": {"prices.parquet": written(prices.to_parquet)},
        "10x": {
            "matrix.mtx": written(mmwrite, sparse.coo_array(counts.to_numpy().T)),
            "barcodes.tsv": "\n".join(counts.index).encode(),
            "genes.tsv": "".join(f"{gene}\t{gene[-2:]}\n" for gene in counts).encode(),
        },
        "10x.h5": {"cells.h5": written(write_tenx, counts)},
        "h5ad": {"cells.h5ad": (folder / "cells.h5ad").read_bytes()},
        "rda": {"study.rda": (folder / "study.rda").read_bytes()},
    }
