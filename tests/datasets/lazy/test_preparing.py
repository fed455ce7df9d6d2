"""Values left on disk must come out as those that are read whole."""

import anndata
import h5py
import numpy as np
import pytest
from hdf5_trials import tried_once
from scipy import sparse

from tighten import datasets
from tighten.covariance.values import checked_values, dense
from tighten.datasets.lazy import matrix
from tighten.datasets.lazy.preparing import apply_lazily, to_dask
from tighten.datasets.lazy.reading import read_lazily
from tighten.datasets.preparation.steps import Preparation
from tighten.datasets.readers import Hints, files_at
from tighten.datasets.readers.formats import trial


def counts():
    values = np.random.default_rng(0).poisson(1.0, (40, 150))
    values[3] = 0
    return values


def from_disk(path, **steps):
    data = apply_lazily(read_lazily(files_at(path)[0], Hints()).dataset, Preparation(**steps))
    return data, dense(checked_values(to_dask(data)))


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(trial, "try_apart", tried_once)
    monkeypatch.setattr(matrix, "VALUES_IN_CHUNK", 700)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "steps"),
    [
        pytest.param(
            sparse.csr_matrix(counts()), {"exclude": ["0", "39"], "exclude_features": ["7"]}, id="rows"
        ),
        pytest.param(
            sparse.csc_matrix(counts()), {"exclude": ["5"], "exclude_features": ["0"]}, id="columns"
        ),
        pytest.param(
            sparse.csr_matrix(counts()), {"only": ["1*"], "without_samples": ["2?", "none"]}, id="filters"
        ),
        pytest.param(counts(), {"log": False}, id="dense"),
        pytest.param(sparse.csr_matrix(np.log1p(counts())), {}, id="logged"),
        pytest.param(np.random.default_rng(0).lognormal(6, 1, (40, 150)), {}, id="intensities"),
    ],
)
def test_it_prepares_as_in_memory(tmp_path, values, steps):
    cells = anndata.AnnData(layers={"chosen": values}, shape=values.shape)
    cells.var["feature_types"] = ["Gene Expression"] * 140 + ["Antibody Capture"] * 10
    cells.write_h5ad(path := tmp_path / "a.h5ad", compression="gzip")
    expected = datasets.prepare(datasets.read(path), **steps)
    data, found = from_disk(path, **steps)
    assert np.allclose(found, expected.to_frame(), 1e-12, 0)
    assert (data.kind, data.notes) == (expected.kind, expected.notes)
    assert data.samples.index.equals(expected.samples.index)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("array", "value", "reason"),
    [
        ("indices", 10**6, "damaged"),
        ("indptr", 5, "damaged"),
        ("data", np.nan, "Gaps"),
        ("data", -1, "Negative"),
    ],
)
def test_what_cannot_be_prepared_is_refused(tmp_path, array, value, reason):
    anndata.AnnData(sparse.csr_matrix(counts(), dtype=float)).write_h5ad(path := tmp_path / "a.h5ad")
    with h5py.File(path, "r+") as store:
        store["X"][array][30] = value
    with pytest.raises(datasets.DataError, match=reason):
        from_disk(path, normalise=True)
