"""The fit in chunks, against the fit in memory and against plain NumPy."""

import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from itertools import combinations

import anndata
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import tighten
from tighten import chunked
from tighten.base import progress
from tighten.base.errors import InputError
from tighten.covariance import chunked as form
from tighten.result import Options
from tighten.themes import tracking


def planted(n, d, seed=0):
    """Mostly zeros, with two modules of six columns at either end."""
    rng = np.random.default_rng(seed)
    x = rng.poisson(0.2, (n, d)).astype(float)
    x[:, :6] += rng.poisson(4 * (rng.random((n, 1)) < 0.3), (n, 6))
    x[:, -6:] += rng.poisson(3 * (rng.random((n, 1)) < 0.2), (n, 6))
    return x


def lazy(x, chunks, kind=np.asarray):
    return da.from_array(x, chunks).map_blocks(kind, dtype=x.dtype)


def assert_same(found, expected, tolerance=1e-9):
    assert found.support.tolist() == expected.support.tolist()
    assert np.allclose(found.explained_variance_ratio, expected.explained_variance_ratio, tolerance, 0)
    assert np.allclose(found.basis, expected.basis, atol=100 * tolerance)
    assert found.upper_bound >= found.explained


@pytest.fixture
def small_subproblems(monkeypatch):
    """Let a small table take the road of a large one."""
    monkeypatch.setattr(chunked, "MAX_DIRECT_SOLVE", 0)
    monkeypatch.setattr(chunked, "SUBPROBLEM_SIZE", 30)
    monkeypatch.setattr(form, "MAX_SKETCH_ROWS", 200)
    monkeypatch.setattr(form, "MAX_BAND_CELLS", 20_000)


@pytest.fixture(scope="module", params=[{}, {"scale": True}, {"center": False, "polish": False}], ids=str)
def in_memory(request):
    """A table with a constant column, some options, and its fit with those."""
    x = planted(600, 100)
    x[:, 50] = 0.1
    return x, request.param, tighten.fit(x, 2, 12, **request.param)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix, sparse.csc_array])
@pytest.mark.parametrize(
    "chunks",
    [((1, 350, 0, 7, 242), -1), (-1, 33), ((100, 500), (3, 0, 80, 17))],
    ids=["uneven", "columns", "grid"],
)
def test_it_matches_the_fit_in_memory(small_subproblems, kind, chunks, in_memory):
    x, options, expected = in_memory
    found = tighten.fit(lazy(x, chunks, kind), 2, 12, **options)
    assert_same(found, expected)
    assert [set(theme.members) for theme in found.themes] == [set(theme.members) for theme in expected.themes]
    assert np.allclose(found.transform(lazy(x, chunks, kind)).compute(), expected.transform(x))


@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("scale", [False, True])
def test_large_offsets_cost_no_digits(small_subproblems, kind, scale):
    x = planted(600, 100)
    moved = lazy(x + np.resize([1e9, 0, -1e7], 100), ((13, 400, 187), -1), kind)
    assert_same(tighten.fit(moved, 2, 12, scale=scale), tighten.fit(x, 2, 12, scale=scale), 1e-6)


@pytest.mark.slow
def test_few_columns_take_two_passes_and_many_take_three():
    for d, passes in ((40, 2), (2100, 3)):
        x, reads = planted(400, d).astype(np.int16), []
        counted = da.from_array(x, (100, -1)).map_blocks(
            lambda part, reads=reads.append: reads(1) or part, meta=x[:0]
        )
        found = tighten.fit(counted, 2, 12)
        assert_same(found, tighten.fit(x, 2, 12))
        scores = found.transform(counted, themes=True)
        assert len(reads) == 4 * passes
        assert np.allclose(
            scores.compute().var(axis=0) / x.var(axis=0).sum(), [t.explained for t in found.themes]
        )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::tighten.SearchWarning")
def test_members_that_the_sketch_misses_are_fetched(small_subproblems, monkeypatch):
    monkeypatch.setattr(form, "MIN_SKETCH_ROWS", 30)
    monkeypatch.setattr(form, "MAX_SKETCH_ROWS", 30)
    rng = np.random.default_rng(0)
    x = rng.standard_normal((4000, 300))
    x[:, :10] += rng.standard_normal((4000, 1)) * ([3] * 4 + [0.15] * 6)
    assert tighten.fit(lazy(x, (900, -1)), 1, 10, scale=True).support.tolist() == list(range(10))


@pytest.mark.slow
def test_a_weak_answer_comes_with_a_caveat_and_a_strong_one_without(small_subproblems):
    noise = np.random.default_rng(0).standard_normal((600, 100))
    assert not tighten.fit(lazy(planted(600, 100), 300), 2, 12).caveat
    assert chunked.solver_of(form.of_chunks(lazy(noise, 300))).fit(Options(2, 6)).caveat


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 999), st.integers(1, 3), st.booleans(), st.booleans())
def test_the_ceiling_holds_for_lists_that_leave_the_subproblem(seed, k, scale, prove):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal((40, 4)) @ rng.standard_normal((4, 12)) + rng.standard_normal((40, 12))
    matrix = np.corrcoef(x.T) if scale else np.cov(x.T)
    best = max(np.linalg.eigvalsh(matrix[np.ix_(s, s)])[-k:].sum() for s in combinations(range(12), 4))
    columns = np.sort(rng.permutation(12)[:7])
    subproblem = chunked.Subproblem(
        form.of_chunks(lazy(x, 25), scale=scale), columns, Options(k, 4), columns[:4]
    )
    assert (
        subproblem.ceiling(subproblem.solver.proved(subproblem.fit) if prove else subproblem.fit)
        >= best / matrix.trace()
    )


@pytest.mark.slow
def test_tracking_is_exact_and_dense_pca_is_close(small_subproblems, monkeypatch):
    monkeypatch.setattr(form, "MAX_DIRECT_SOLVE", 0)
    x = planted(600, 100)
    solver = chunked.solver_of(form.of_chunks(lazy(x, (250, 60), sparse.csr_array)))
    found, centred = solver.fit(Options(2, 12)), x - x.mean(axis=0)
    left = np.linalg.lstsq(centred @ found.basis, centred)[1].sum()
    tracked = tracking(solver.covariance, found.support, found.basis[found.support])
    assert tracked == pytest.approx(1 - left / (centred**2).sum())
    assert solver.spectrum(2)[0][:2] == pytest.approx(np.linalg.eigvalsh(np.cov(x.T, ddof=0))[:-3:-1], 1e-3)
    assert found.explained <= solver.proved(found).upper_bound <= found.upper_bound


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("kind", [np.asarray, sparse.csr_matrix, sparse.csc_matrix])
@pytest.mark.parametrize("suffix", ["h5ad", "zarr"])
def test_anndata_read_lazily(small_subproblems, tmp_path, kind, suffix):
    x, path = planted(1100, 60).astype(np.float32), tmp_path / f"cells.{suffix}"
    getattr(anndata.AnnData(kind(x)), f"write_{suffix}")(path)
    on_disk = anndata.experimental.read_lazy(path).X
    found, expected = tighten.fit(on_disk, 2, 12), tighten.fit(x, 2, 12)
    assert_same(found, expected)
    scores = found.transform(on_disk)
    assert isinstance(scores, da.Array)
    assert np.allclose(scores.compute(), expected.transform(x))


def test_rows_that_were_filtered_lazily():
    x = planted(300, 20)
    whole = lazy(x, (70, -1))
    assert_same(tighten.fit(whole[whole[:, 10] == 0], 2, 12), tighten.fit(x[x[:, 10] == 0], 2, 12))


@pytest.mark.parametrize(
    ("x", "options", "reason"),
    [
        (planted(50, 20), {"estimator": "kendall"}, "every pair of rows"),
        (np.where(np.eye(50, 20), np.nan, 1), {}, "20 columns have missing"),
        (np.full((50, 20), 0.1), {}, "no variance"),
        (np.ones((50, 20), complex), {}, "real numbers"),
        (np.ones(50), {}, "a table"),
        (np.ones((1, 20)), {}, "one sample"),
    ],
    ids=["kendall", "gaps", "constant", "complex", "flat", "one row"],
)
def test_refusals_give_the_reason(x, options, reason):
    with pytest.raises(InputError, match=reason):
        tighten.fit(lazy(x, 7), 1, 2, **options)


def test_what_needs_all_rows_at_once_refuses_an_atlas():
    with pytest.raises(InputError, match="sample of them"):
        tighten.suggest(da.zeros((1_000_000, 20_000), chunks=(10_000, -1)))


def test_each_pass_reports_its_progress():
    reports = {}
    with progress.listening(lambda task, share: reports.setdefault(task, []).append(share)):
        form.of_chunks(lazy(planted(80, 20), (20, -1))).to_matrix()
    assert [sorted(set(shares)) for shares in reports.values()] == [[0, 0.25, 0.5, 0.75, 1]] * 2


@contextmanager
def two_workers(folder):
    """A scheduler on loopback, and two programs that nothing restarts. Gives the client and the programs."""
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with ExitStack() as running:
        cluster = running.enter_context(
            LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **loopback)
        )
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        flags = ["--host=127.0.0.1", "--dashboard-address=127.0.0.1:0", "--no-dashboard", "--no-nanny"]
        workers = []
        for _ in range(2):
            worker = running.enter_context(subprocess.Popen([*command, *flags, "--nthreads=1"], cwd=folder))
            running.callback(worker.kill)
            workers.append(worker)
        client = running.enter_context(Client(cluster))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


@pytest.mark.slow
def test_a_cluster_gives_the_same_answer_when_a_worker_is_ended_midway(small_subproblems, tmp_path):
    x = lazy(planted(1200, 100), (30, -1), sparse.csr_array)
    expected = tighten.fit(x, 2, 12)

    def fatal_in_the_second_pass(chunk, block_id=None):
        if block_id[0] == 20:
            reads = len(list(tmp_path.glob("read *"))) + 1
            (tmp_path / f"read {reads}").touch()
            if reads == 2:
                os._exit(9)
        return chunk

    with two_workers(tmp_path) as (client, workers):
        found = tighten.fit(x.map_blocks(fatal_in_the_second_pass, meta=x._meta), 2, 12)
        [survivor] = client.run(os.getpid).values()
        assert [worker.wait(60) for worker in workers if worker.pid != survivor] == [9]
    assert_same(found, expected, 1e-13)
