"""What every benchmark needs: a stopwatch, a table, and the reference data."""

import os
import statistics
import time
from pathlib import Path

OUTSIDE_DATA = Path(os.environ.get("TIGHTEN_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


def seconds(function, repeats=5):
    """The median wall time of `function()`."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        function()
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def print_table(header, rows):
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def reference_file(name):
    path = OUTSIDE_DATA / "reference" / name
    if not path.exists():
        raise SystemExit(f"{name} is not shipped. Point TIGHTEN_TEST_DATA at a folder with reference/{name}.")
    return path
