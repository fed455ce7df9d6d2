"""§4.5: Kendall's estimator against the sample covariance, as the tails grow heavy."""

from collections.abc import Sequence

import numpy as np

from ..covariance.estimators import estimate
from ..theory.penalties import transelliptical_rho
from ..theory.synthetic import correlation_model, transelliptical
from .study import Check, Design, Row, Simulation, grid, means, two_stage_error

D, N, MODULE, CORRELATIONS = 100, 200, 5, (0.7, 0.5)
KENDALL, SAMPLE, STANDARDISED = "Kendall", "Sample covariance", "Sample correlation"
MARGINS = ("unchanged", "warped")


def trial(rng: np.random.Generator, margins: str, freedom: float) -> list[Row]:
    model = correlation_model(D, MODULE, CORRELATIONS, rng)
    x = transelliptical(model, N, rng, freedom, warp=margins == "warped")
    errors = {
        KENDALL: two_stage_error(model, estimate(x, estimator="kendall"), transelliptical_rho(D, N)),
        SAMPLE: two_stage_error(model, estimate(x)),
        STANDARDISED: two_stage_error(model, estimate(x, scale=True)),
    }
    return [{"method": name, "error": error} for name, error in errors.items()]


def judge(rows: Sequence[Row]) -> list[Check]:
    error = means(rows, "error", "method", "margins", "freedom")
    gaussian = error[KENDALL, "unchanged", np.inf]
    worst = max(mean for (method, *_), mean in error.items() if method == KENDALL)
    heavy = [(margins, freedom) for method, margins, freedom in error if method == KENDALL and freedom <= 3]
    ratios = [min(error[SAMPLE, *case], error[STANDARDISED, *case]) / error[KENDALL, *case] for case in heavy]
    return [
        Check(
            "With Kendall's rank correlations, heavy tails and warped scales do the method little harm.",
            f"Its error is {gaussian:.2f} on Gaussian data and {worst:.2f} at worst.",
            "The worst mean error is at most twice that on Gaussian data.",
            worst <= 2 * gaussian,
        ),
        Check(
            "Under heavy tails, ranks should replace the sample covariance.",
            f"Without ranks the error is {min(ratios):.1f} to {max(ratios):.1f} times as large.",
            "At 3 degrees of freedom or fewer, Kendall beats both the sample covariance and correlation.",
            min(ratios) > 1,
        ),
    ]


SIMULATION = Simulation(
    "200 samples of 100 variables, with two modules of 5 that are correlated at 0.7 and 0.5. Rows are "
    "multivariate t; warping then bends three columns in four by an increasing function. Kendall has the ρ "
    "of (4.21).",
    quick=Design(grid(margins=MARGINS, freedom=(np.inf, 5.0, 3.0, 1.0)), runs=4),
    full=Design(grid(margins=MARGINS, freedom=(np.inf, 10.0, 5.0, 3.0, 2.0, 1.0)), runs=50),
    trial=trial,
    judge=judge,
)
