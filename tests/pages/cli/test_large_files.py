"""An .h5ad file past the in-memory limit, which is lowered here."""

import socket
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from hdf5_trials import tried_once
from scipy import sparse

from tighten import chunked, datasets
from tighten.covariance import chunked as form
from tighten.datasets.lazy import matrix
from tighten.datasets.readers import files_at
from tighten.datasets.readers.base import limits
from tighten.datasets.readers.formats import trial
from tighten.pages.analysis import saved
from tighten.pages.analysis.origin import InputFiles
from tighten.pages.analysis.workspace import Workspace
from tighten.pages.cli import run
from tighten.sequential import chunked as theme_search


@pytest.fixture
def atlas(tmp_path, monkeypatch):
    """Three kinds of cell at uneven depths, with an empty cell and a silent gene."""
    rng = np.random.default_rng(0)
    kinds = rng.integers(4, size=500)
    rates = np.full((500, 120), 0.4)
    rates[:, :30] += 6 * (kinds[:, None] == np.arange(30) // 10)
    counts = rng.poisson(rates * rng.uniform(0.5, 2, (500, 1)))
    counts[7], counts[:, 50] = 0, 0
    cells = pd.DataFrame(
        {"type": pd.Categorical([f"type {kind}" for kind in kinds])}, [f"c{at}" for at in range(500)]
    )
    genes = pd.DataFrame({"feature_name": [f"G{at}" for at in range(120)]}, [f"id{at}" for at in range(120)])
    anndata.AnnData(sparse.csr_matrix(counts, dtype=np.float32), cells, genes).write_h5ad(
        tmp_path / "atlas.h5ad"
    )
    monkeypatch.setattr(trial, "try_apart", tried_once)
    monkeypatch.setattr(matrix, "VALUES_IN_CHUNK", 20_000)
    for module in (chunked, form):
        monkeypatch.setattr(module, "MAX_DIRECT_SOLVE", 0)
    for module in (chunked, theme_search):
        monkeypatch.setattr(module, "SUBPROBLEM_SIZE", 60)
    monkeypatch.setattr(theme_search, "SPARE_THEMES", 1)
    monkeypatch.setattr(form, "MAX_SKETCH_ROWS", 200)


def assert_same_tables(first, second):
    for name in ("selection", "themes", "scores", "exposures", "preparation"):
        pd.testing.assert_frame_equal(pd.read_csv(f"{first}/{name}.csv"), pd.read_csv(f"{second}/{name}.csv"))


def test_past_the_limit_the_app_points_to_the_command_which_gives_the_same_tables(
    tighten, atlas, monkeypatch
):
    tighten("atlas.h5ad --top-variable 100 -k 3 --size 10 --out memory")
    monkeypatch.setattr(limits, "MAX_CELLS", 5000)
    with pytest.raises(datasets.DataError, match=r"tighten atlas\.h5ad --out"):
        datasets.read("atlas.h5ad")
    outcome = tighten("atlas.h5ad --top-variable 100 -k 3 --size 10 --out disk")
    assert "No project" in outcome.printed
    assert_same_tables("memory", "disk")
    assert set(pd.read_csv("disk/selection.csv")["Symbol"]) == {f"G{at}" for at in range(30)}
    again = tighten("atlas.h5ad --settings disk/tighten-settings.json --out again")
    assert "may differ" not in again.printed
    assert_same_tables("disk", "again")


def test_a_file_of_too_many_bytes_takes_the_same_road(tighten, atlas, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(datasets.DataError, match=r"tighten atlas\.h5ad --out"):
        saved.open_files(Workspace(), InputFiles(files_at("atlas.h5ad")))
    assert "in chunks" in tighten("atlas.h5ad -k 1 --size 5 --out disk", whole=True).printed
    assert "from_disk=True" in Path("disk/report.html").read_text()


def test_themes_take_no_more_passes_than_the_joint_subspace(tighten, atlas, monkeypatch):
    monkeypatch.setattr(matrix, "VALUES_IN_CHUNK", 10**6)
    read, parts = matrix.Location.read, []
    monkeypatch.setattr(
        matrix.Location, "read", lambda self, part: parts.append(part.start) or read(self, part)
    )
    passes = []
    for flags in ("-s 10", "--size 5"):
        parts.clear()
        assert not tighten(f"atlas.h5ad --from-disk -k 2 {flags} --out disk").failed
        passes.append(parts.count(0))
    assert passes[1] <= passes[0] <= 8


def test_a_cluster_does_the_reading(tighten, atlas):
    from distributed import LocalCluster

    tighten("atlas.h5ad --from-disk -k 1 --size 5 --out local")
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with LocalCluster(n_workers=1, processes=False, protocol="tcp://", **loopback) as cluster:
        assert not tighten(
            f"atlas.h5ad --scheduler {cluster.scheduler_address} -k 1 --size 5 --out cluster"
        ).failed
        assert cluster.workers[0].state.executed_count
    assert_same_tables("local", "cluster")


def test_refusals(tighten, atlas, monkeypatch):
    assert "every pair of rows" in tighten("atlas.h5ad --from-disk --estimator kendall --out a").complaint
    for flag in ("--remove type", "--drop-empty-droplets", "--checks"):
        assert "in chunks" in tighten(f"atlas.h5ad --from-disk {flag} --out a").complaint
    monkeypatch.setattr(run, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert address in tighten(f"atlas.h5ad --scheduler {address} --out a").complaint
