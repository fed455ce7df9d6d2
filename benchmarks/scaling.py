"""Time and peak memory on wide and on sparse data with two planted modules of 15 genes."""

import resource
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from measure import print_table
from scipy import sparse

import tighten

MODULE = 15
DENSITY = 0.05


def dense_data(n, d, modules, rng):
    """Correlation 0.5 inside a module."""
    x = rng.standard_normal((n, d))
    for module in modules:
        x[:, module] = (x[:, module] + rng.standard_normal((n, 1))) / np.sqrt(2)
    return x


def sparse_data(n, d, modules, rng):
    """Counts. Each gene of a module is on in a share of the cells that all of them have in common."""
    count = int(DENSITY * n)
    cells = np.empty((d, count), np.int32)
    for gene in range(d):
        cells[gene] = rng.choice(n, count, replace=False)
    for module in modules:
        common = rng.choice(n, 2 * count, replace=False)
        cells[module] = [rng.choice(common, count, replace=False) for _ in module]
    counts = rng.integers(1, 4, cells.size, dtype=np.int8).astype(float)
    starts = np.arange(0, cells.size + 1, count, dtype=np.int32)
    return sparse.csc_array((counts, cells.ravel(), starts), (n, d)).tocsr()


def measure(make, n, d):
    rng = np.random.default_rng(0)
    modules = rng.choice(d, (2, MODULE), replace=False)
    x = make(n, d, modules, rng)
    warnings.simplefilter("ignore", tighten.SearchWarning)  # it has a column of its own
    started = time.perf_counter()
    fit = tighten.fit(x, 2, 2 * MODULE, scale=True)
    elapsed = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return np.isin(modules, fit.support).sum(), fit.caveat, elapsed, peak / 1e9


def main():
    cases = [
        (dense_data, 200, 20_000),
        (dense_data, 2_000, 20_000),
        (dense_data, 200, 200_000),
        (sparse_data, 50_000, 20_000),
    ]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh_process:
        results = list(fresh_process.map(measure, *zip(*cases, strict=True)))
    print_table(
        ["Samples × genes", "Recovered", "Caveat", "Seconds", "× first row", "Peak GB, data included"],
        [
            [
                f"{n:,} × {d:,}" + (", sparse" if make is sparse_data else ""),
                f"{found} of {2 * MODULE}",
                "yes" if caveat else "no",
                f"{elapsed:.1f}",
                f"{elapsed / results[0][2]:.1f}",
                f"{peak:.2f}",
            ]
            for (make, n, d), (found, caveat, elapsed, peak) in zip(cases, results, strict=True)
        ],
    )
