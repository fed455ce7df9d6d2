"""Kendall's estimator against pandas on the stocks; the aim is 5 times faster. pandas is slow here."""

import numpy as np
from measure import print_table, seconds

from tighten import datasets
from tighten.covariance.kendall import kendall_matrix


def main():
    returns = datasets.prepare(datasets.load("sp500")).to_frame()
    results = {}
    ours = seconds(lambda: results.update(ours=kendall_matrix(returns.to_numpy())), repeats=3)
    theirs = seconds(lambda: results.update(tau=returns.corr(method="kendall").to_numpy()), repeats=1)
    difference = np.abs(results["ours"] - np.sin(np.pi / 2 * results["tau"])).max()
    size = "{:,} × {}".format(*returns.shape)
    print_table(
        ["data", "Tighten", "pandas", "times faster", "largest difference"],
        [[size, f"{ours:.1f} s", f"{theirs:.1f} s", f"{theirs / ours:.1f}", f"{difference:.0e}"]],
    )
