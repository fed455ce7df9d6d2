"""Table 2: the paper's 36 stocks, and what is left of them once the splits are set aside."""

import numpy as np
import pandas as pd

from tighten.covariance.estimators import estimate
from tighten.datasets import prepare
from tighten.datasets.dataset import Dataset
from tighten.datasets.sources.bundled import load
from tighten.datasets.words import whole_percent
from tighten.diagnostics import dominant
from tighten.result import Fit, Options
from tighten.solver import Solver
from tighten.studies.study import Check, Study

K, PRINTED_SHARE, PRINTED_SECTOR = 3, 0.0957, "Information Technology"
PRINTED_STOCKS = """
    AMD AKAM ALTR ADI AMAT BRCM FFIV JDSU JNPR KLAC LSI WFR MCHP MU MSFT NSM NTAP NFLX
    NVLS NVDA SNDK TLAB TER TXN VRSN WDC XLNX GLW MWW PCLN PWR AKS ATI TIE ETFC URBN
""".split()  # noqa: SIM905
PRINTED, RAW, CLEANED = LISTS = ("In the paper", "Ours, raw prices", "Ours, splits set aside")


def stock_study() -> Study:
    """A row for each stock that is on any of the three lists."""
    raw, cleaned = (prepare(load("sp500"), set_aside_splits=aside) for aside in (False, True))
    raw_fit, cleaned_fit = _as_in_the_paper(raw), _as_in_the_paper(cleaned)
    tickers = raw.features.index
    lists = {PRINTED: PRINTED_STOCKS, RAW: tickers[raw_fit.support], CLEANED: tickers[cleaned_fit.support]}
    table = raw.features[["name", "sector"]].assign(**{name: tickers.isin(on) for name, on in lists.items()})
    table = table[table[list(LISTS)].any(axis=1)].rename_axis("stock").reset_index()

    size = len(PRINTED_STOCKS)
    same, survivors = (int((table[PRINTED] & table[ours]).sum()) for ours in (RAW, CLEANED))
    before, after = (table.loc[table[ours], "sector"].value_counts() for ours in (RAW, CLEANED))
    checks = (
        Check(
            f"The method selects {size} named stocks, with {100 * PRINTED_SHARE:.2f} % of the variance.",
            f"We get {same} of the {size}, and {100 * raw_fit.explained:.2f} %.",
            "The same list, and the same share to two decimals.",
            same == size and round(raw_fit.explained, 4) == PRINTED_SHARE,
        ),
        Check(
            "That list reflects how stocks move together (implied).",
            f"The prices are not adjusted for splits, and one day gives {_one_day_shares(raw, raw_fit)}. "
            f"Without the splits, {survivors} of the {size} remain and {100 * cleaned_fit.explained:.2f} % "
            "is explained.",
            "At least three quarters of the list remain once the splits are set aside.",
            survivors >= 0.75 * size,
        ),
        Check(
            f"The stocks are mainly from {PRINTED_SECTOR}.",
            f"On raw prices {before.get(PRINTED_SECTOR, 0)} are. Without the splits: {_spelt_out(after)}.",
            "More than half are, with the splits and without.",
            all(sectors.get(PRINTED_SECTOR, 0) > size / 2 for sectors in (before, after)),
        ),
    )
    setup = (
        f"{raw.shape[0]:,} daily log returns of {raw.shape[1]} S&P 500 stocks, not centred; k = {K}, "
        f"ŝ = {size} and ρ = λₖ₊₁·√(log d/n), with no working set. This is the paper's full size."
    )
    return Study(setup, checks, tuple(table.to_dict("records")))


def _as_in_the_paper(data: Dataset) -> Fit:
    solver = Solver(estimate(data.values, center=False))
    return solver.fit(
        Options(K, len(PRINTED_STOCKS), solver.eigenvalue_rho(K), polish=False, working_set=False)
    )


def _one_day_shares(data: Dataset, fit: Fit) -> str:
    """Of each component's variance, the most that a single day holds."""
    shares = np.sort([share for _, _, share in dominant(data.values @ fit.basis, 0)])[::-1]
    first, second = map(whole_percent, shares[:2])
    return f"{first} of one component's variance and {second} of another's"


def _spelt_out(counts: pd.Series) -> str:
    return ", ".join(f"{count} {sector}" for sector, count in counts.items())
