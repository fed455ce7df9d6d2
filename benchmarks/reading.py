"""The time that `datasets.read` takes over tables of 20,000 genes as TSV and Parquet, against pandas; how its
time and memory grow with ten times the cells; and both over a long table of 3,000 stocks × 5,000 days,
against `read_csv` and `pivot`.

READING_STOCKS sets another number of stocks."""

import multiprocessing
import os
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from measure import print_table, seconds

from tighten.datasets import read

SAMPLES, FEW_SAMPLES, GENES = 500, 50, 20_000
STOCKS, DAYS = int(os.environ.get("READING_STOCKS", 3000)), 5000


def tables():
    """Genes in rows."""
    random = np.random.default_rng(0)
    samples, genes = [f"S{n}" for n in range(SAMPLES)], [f"ENSG{n:011}" for n in range(GENES)]
    counts = random.poisson(random.lognormal(3, 2, GENES), (SAMPLES, GENES))
    levels = random.normal(7, 2, (SAMPLES, GENES)).round(4)
    gapped = np.where(random.random(levels.shape) < 0.01, np.nan, levels)
    named = {"counts": counts, "log levels": levels, "log levels, 1 % NA": gapped}
    return {name: pd.DataFrame(values.T, genes, samples) for name, values in named.items()}


def write_text(frame, path):
    """As TSV, with NA for gaps. pandas would take longer to write it than all the readings take."""
    cells = pa.array(frame.to_numpy().ravel(), from_pandas=True).cast(pa.string()).fill_null("NA")
    rows = pc.binary_join(pa.ListArray.from_arrays(range(0, len(cells) + 1, frame.shape[1]), cells), "\t")
    lines = map("\t".join, [["", *frame], *zip(frame.index, rows.to_pylist(), strict=True)])
    path.write_text("\n".join(lines) + "\n")


def compare(frame, path, reader, repeats):
    """Our seconds, pandas' and their ratio. The two take turns, so that a busy spell slows both."""

    def checked():
        assert read(path).shape == (min(frame.shape), GENES)

    turns = [[seconds(it, 1) for it in (checked, partial(reader, path))] for _ in range(repeats)]
    ours, theirs = np.median(turns, axis=0)
    return [f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"]


def wide_tables(frames, folder):
    few = [(name, frames[name].iloc[:, :FEW_SAMPLES]) for name in ("counts", "log levels")]
    text, parquet, rows = folder / "matrix.tsv", folder / "matrix.parquet", []
    read_text = partial(pd.read_csv, sep="\t", index_col=0)
    for name, frame in [*frames.items(), *few]:
        samples = frame.shape[1]
        repeats = 3 if samples == SAMPLES else 9
        write_text(frame, text)
        rows.append([name, samples, "genes", text.suffix, *compare(frame, text, read_text, repeats)])
        frame.to_parquet(parquet)
        rows.append(
            [name, samples, "genes", parquet.suffix, *compare(frame, parquet, pd.read_parquet, repeats)]
        )
        if samples == SAMPLES:  # so many columns take pandas seconds, which one turn measures well enough
            write_text(frame.T, text)
            rows.append([name, samples, "samples", text.suffix, *compare(frame, text, read_text, 1)])
    print_table(["values", "samples", "in rows", "file", "datasets.read (s)", "pandas (s)", "ratio"], rows)


def first_read(reader, small, path):
    reader(small)  # so that imports are not timed
    started = time.perf_counter()
    reader(path)
    return time.perf_counter() - started


def first_reads(frames, folder):
    """Each in a new process. In repeated reads, pandas reuses memory that Arrow has kept from the last."""
    small, path, rows = folder / "small.parquet", folder / "matrix.parquet", []
    frames["counts"].iloc[:300, :5].to_parquet(small)
    for name, frame in [*frames.items(), ("counts", frames["counts"].iloc[:, :FEW_SAMPLES])]:
        frame.to_parquet(path)
        turns = [
            [in_new_process(first_read, it, small, path) for it in (read, pd.read_parquet)] for _ in range(5)
        ]
        ours, theirs = np.median(turns, axis=0)
        rows.append([name, frame.shape[1], f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}"])
    print_table(["Parquet, first read", "samples", "datasets.read (s)", "pandas (s)", "ratio"], rows)


def in_new_process(function, *arguments):
    with multiprocessing.get_context("spawn").Pool(1) as fresh:
        return fresh.apply(function, arguments)


def growth(frame, folder):
    """The memory is what Python and NumPy allocate."""

    def demands(table):
        write_text(table, path := folder / "matrix.tsv")
        took = seconds(partial(read, path), 3)
        tracemalloc.start()
        read(path)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([took, peak])

    smaller, whole = (
        {"samples": frame.iloc[:, : SAMPLES // 10], "genes": frame[: GENES // 10]},
        demands(frame),
    )
    rows = [[side, *(f"{ratio:.1f}" for ratio in whole / demands(part))] for side, part in smaller.items()]
    print_table(["ten times the", "time", "memory"], rows)


def write_long_table(path):
    from pyarrow import csv

    moves = np.random.default_rng(0).normal(0, 0.01, (DAYS, STOCKS))
    days = np.arange(DAYS).repeat(STOCKS)
    columns = {
        "date": pa.array(pd.bdate_range("2005-01-03", periods=DAYS).strftime("%Y-%m-%d")).take(days),
        "ticker": pd.Categorical.from_codes(
            np.tile(np.arange(STOCKS), DAYS), [f"T{n}" for n in range(STOCKS)]
        ),
        "close": (100 * np.exp(moves.cumsum(0))).round(4).ravel(),
    }
    csv.write_csv(pa.table(columns), path, csv.WriteOptions(quoting_style="none"))


def with_tighten(path):
    return read(path).to_frame()


def with_pandas(path):
    return pd.read_csv(path).pivot(index="date", columns="ticker", values="close")


def cost(reader, path):
    """Seconds, the process's peak memory in GB as Linux reports it, and a check sum."""
    started = time.perf_counter()
    frame = reader(path)
    elapsed = time.perf_counter() - started
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1e6
    assert frame.shape == (DAYS, STOCKS)
    return elapsed, peak, frame["T7"].sum()


def long_table():
    costs = {}
    with tempfile.TemporaryDirectory() as folder:
        write_long_table(path := Path(folder) / "long.csv")
        for name, reader in (("datasets.read", with_tighten), ("read_csv and pivot", with_pandas)):
            costs[name] = in_new_process(cost, reader, path)
    ours, theirs = costs.values()
    assert np.isclose(ours[2], theirs[2])
    rows = [
        [name, f"{took:.1f}", f"{peak:.2f}", f"{took / theirs[0]:.2f}"]
        for name, (took, peak, _) in costs.items()
    ]
    print_table([f"{STOCKS:,} stocks × {DAYS:,} days", "time (s)", "peak memory (GB)", "ratio"], rows)


def main():
    frames = tables()
    with tempfile.TemporaryDirectory() as folder:
        wide_tables(frames, Path(folder))
        first_reads(frames, Path(folder))
        growth(frames["counts"], Path(folder))
    long_table()
