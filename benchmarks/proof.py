"""How much of the best possible the fit is proved to reach, as each idea of docs/proof.md is added."""

import math
import time
from contextlib import ExitStack
from functools import partial
from unittest.mock import patch

import numpy as np
from measure import print_table, seconds
from quality import reference_cases

import tighten
from tighten.bounds import proof

IDEAS = {
    "The quick ceilings of every fit": {"WORTHWHILE": math.inf},
    "and stand-ins": {"WIDTHS": (1.0,), "NEARLY_ALL": math.inf},
    "and narrower factors": {"NEARLY_ALL": math.inf},
    "and squared correlations: `prove=True`": {},
}


def proved(fitting, constants):
    """The fit's share of its ceiling, the ceiling, and the seconds taken."""
    with ExitStack() as patches:
        for name, value in constants.items():
            patches.enter_context(patch.object(proof, name, value))
        started = time.perf_counter()
        fit = fitting(prove=True)
        return fit.explained / fit.upper_bound, fit.upper_bound, time.perf_counter() - started


def main():
    shares, costs, too_low = [], [], 0
    for case, x in reference_cases():
        fitting = partial(tighten.fit, x, case.k, case.sparsity, scale=bool(case.scale))
        plain = seconds(fitting, 3)
        share, ceiling, taken = np.transpose([proved(fitting, constants) for constants in IDEAS.values()])
        shares.append(share)
        costs.append(taken / plain)
        too_low += (ceiling < case.best_known * (1 - 1e-5)).any()  # the file rounds its figures
    rows = [
        [
            idea,
            f"{100 * share.mean():.1f} %",
            f"{100 * share.min():.1f} %",
            f"{np.median(cost):.1f}",
            f"{cost.max():.0f}",
        ]
        for idea, share, cost in zip(IDEAS, np.transpose(shares), np.transpose(costs), strict=True)
    ]
    print_table([f"{len(shares)} cases", "Mean", "Worst", "Median cost, in fits", "Highest cost"], rows)
    print(f"Cases with a ceiling below the best known: {too_low}\n")
