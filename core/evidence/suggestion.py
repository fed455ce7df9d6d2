"""`suggest`: how many components, and how many variables, the data support."""

from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ..base.checks import whole_number
from ..base.threads import single_threaded
from ..covariance.estimators import checked_values, estimate
from ..covariance.forms import LARGEST_MATRIX, Covariance
from ..solver import Solver
from .components import MOST_COMPONENTS, count_components, rows_tested
from .held_out import HeldOutCurve, held_out_curve
from .observations import FEWEST_TO_SPLIT, Observations


@dataclass(frozen=True, eq=False)
class Suggestion:
    """k: the number of components; 0 where nothing stands out from noise.
    sparsity: the number of columns to keep; None where k is 0 or the held-out curve never levels off.
    message: the same in plain sentences.
    curve: held-out explained variance against sparsity; None where k is 0.
    """

    k: int
    sparsity: int | None
    message: str
    curve: HeldOutCurve | None = field(repr=False)


def suggest(
    x: Any,
    *,
    center: bool = True,
    scale: bool = False,
    estimator: Literal["sample", "kendall"] = "sample",
    time_series: bool | None = None,
    k: int | None = None,
) -> Suggestion:
    """Suggest `k`, by a permutation test of the eigenvalues, and `sparsity`, by cross-validation.

    x, center, scale, estimator: as for `fit`.
    time_series: keep neighbouring rows together. None does so for a DataFrame indexed by dates.
    k: skip the test, and suggest a sparsity for this many components.
    """
    values = checked_values(x)
    _check(estimate(values, center, scale, estimator), k)
    if time_series is None:
        index_type = getattr(getattr(x, "index", None), "inferred_type", None)
        time_series = index_type in ("datetime64", "datetime", "date", "period")
    return suggest_for(Observations(values, center, scale, estimator, time_series), k)


def suggest_for(observations: Observations, k: int | None = None, noun: str = "variable") -> Suggestion:
    """`suggest` for checked data. The message calls a column a `noun`."""
    observations.require(FEWEST_TO_SPLIT, "hold some out")
    n, d = observations.values.shape
    sentences = []
    with single_threaded() if d <= LARGEST_MATRIX else nullcontext():
        if k is None:
            k = count_components(observations, np.random.default_rng(0))
            sentences.append(_about_components(k, noun))
            if (tested := rows_tested(n, d)) < n:
                sentences.append(f"The table is large, so that test used {tested:,} of its {n:,} samples.")
        if k == 0:
            return Suggestion(0, None, " ".join(sentences), None)
        curve = held_out_curve(observations, k, np.random.default_rng(0))
    return Suggestion(int(k), curve.choice, " ".join([*sentences, _about_sparsity(curve, noun)]), curve)


def _check(covariance: Covariance, k: int | None) -> None:
    """What `fit` would refuse, `suggest` refuses too."""
    if k is not None:
        whole_number().check("k", k)
        Solver(covariance).check(k, 1)


def _about_components(k: int, noun: str) -> str:
    if k == 0:
        return (
            f"No structure found: no component stands out from what unrelated {noun}s would show by chance, "
            "so there is no number to suggest."
        )
    if k == MOST_COMPONENTS:
        return f"At least {k} components stand out from noise; the test stops there."
    return "One component stands out from noise." if k == 1 else f"{k} components stand out from noise."


def _about_sparsity(curve: HeldOutCurve, noun: str) -> str:
    if size := curve.choice:
        return f"Keep {size} {noun}{'s' * (size > 1)}: more bring no clear gain in held-out samples."
    return (
        f"The variance explained in held-out samples never levels off, up to {curve.sizes[-1]} {noun}s, so "
        f"no length of list is the right one. It reaches half of its peak at {curve.reaching(0.5)}, and "
        f"nine tenths at {curve.reaching(0.9)}."
    )
