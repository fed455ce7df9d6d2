"""What each example of the Basin page gives over many draws of its data."""

import numpy as np
from measure import print_table

from tighten.base.threads import single_threaded
from tighten.basin.lesson import PRESETS, Lesson

SEEDS = range(50)
MEDIANS = {
    "Median error of PCA": lambda lesson: lesson.relaxed.distances[0],
    "… after relax": lambda lesson: lesson.relaxed.error,
    "… after tighten": lambda lesson: lesson.tightened.error,
}
SHARES = {
    "Relax enters R": lambda lesson: lesson.relaxed.error <= lesson.radius,
    "Tighten finds the truth from relax": lambda lesson: lesson.tightened.succeeds,
    "… from PCA": lambda lesson: lesson.from_pca.succeeds,
    "… from the truth itself": lambda lesson: lesson.from_truth.succeeds,
    "… from a random start": lambda lesson: np.mean([run.succeeds for run in lesson.from_random]),
}


def column(setting):
    lessons = (Lesson(setting.changed(seed=seed)) for seed in SEEDS)
    measured = np.array([[figure(it) for figure in (MEDIANS | SHARES).values()] for it in lessons], float)
    errors, shares = np.split(measured, [len(MEDIANS)], axis=1)
    return [f"{it:.2f}" for it in np.median(errors, axis=0)] + [f"{100 * it:.0f} %" for it in shares.mean(0)]


def main():
    with single_threaded():
        columns = [column(setting) for setting in PRESETS.values()]
    print_table(["", *PRESETS], zip(MEDIANS | SHARES, *columns, strict=True))
