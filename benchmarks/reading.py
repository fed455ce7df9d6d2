"""The time that `datasets.read` takes over a 500 × 20,000 TSV, against `pandas.read_csv`."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import print_table, seconds

from tighten.datasets.readers import read

SAMPLES, GENES = 500, 20_000


def tables():
    random = np.random.default_rng(0)
    samples, genes = [f"S{n}" for n in range(SAMPLES)], [f"ENSG{n:011}" for n in range(GENES)]
    counts = random.poisson(random.lognormal(3, 2, GENES), (SAMPLES, GENES))
    levels = random.normal(7, 2, (SAMPLES, GENES)).round(4)
    gapped = np.where(random.random(levels.shape) < 0.01, np.nan, levels)
    for name, values in (("counts", counts), ("log levels", levels), ("log levels, 1 % NA", gapped)):
        frame = pd.DataFrame(values, samples, genes)
        yield name, "samples", frame
        yield name, "genes", frame.T


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "matrix.tsv"
        for name, in_rows, frame in tables():
            frame.to_csv(path, sep="\t", na_rep="NA")
            assert read(path).shape == (SAMPLES, GENES)
            ours = seconds(partial(read, path), 3)
            theirs = seconds(partial(pd.read_csv, path, sep="\t", index_col=0), 3)
            rows.append([name, in_rows, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"])
    print_table(["values", "in rows", "datasets.read (s)", "pandas.read_csv (s)", "ratio"], rows)
