"""The controls that the analysis pages share."""

from collections.abc import Callable

import streamlit as st

from tighten.datasets.sources.bundled import CATALOGUE
from tighten.solver import Watcher
from tighten.sweep import LARGEST_SIZE

from ..analysis.analysis import Analysis, Problem
from ..analysis.opening import opening_settings
from ..analysis.settings import AS_IN_THE_PAPER, OWN_DATA
from ..session import state
from ..widgets.errors import errors_shown
from ..widgets.text import escape, multiple_of_auto
from ..widgets.work import progress_shown

FACTORS = [2 ** (half / 2) for half in range(-12, 13)]
SIZES = [*range(1, 80), *range(80, 200, 5), *range(200, LARGEST_SIZE + 1, 20)]
MATRICES = {
    "Covariance": {"scale": False, "estimator": "sample"},
    "Correlation": {"scale": True, "estimator": "sample"},
    "Rank correlation (Kendall)": {"scale": False, "estimator": "kendall"},
}
PRESETS = {"Cleaned": opening_settings(), "As in the paper": AS_IN_THE_PAPER}
RHO_RULES = {
    "matched": "The length of the list, ŝ",
    "median": "The median variance",
    "eigenvalue": "The next eigenvalue, λₖ₊₁",
}


def controls() -> Problem:
    """Draw the sidebar. If the data cannot be analysed, say why and end the page."""
    with st.sidebar:
        _data_choice()
        sliders = st.container(gap="xsmall")
        with (more := st.expander("More options", key="more", on_change="rerun")):
            if more.open:  # every control that is drawn slows every slider
                _more_options()
    with errors_shown(stop=True), progress_shown():
        problem = state.workspace().problem()
        state.restore(problem.feasible(state.settings()))
    with sliders:
        _size_sliders(problem)
        _stage_controls(problem)
    return problem


def analysed(problem: Problem, watch: Watcher | None = None) -> Analysis:
    with errors_shown(stop=True), progress_shown():
        return problem.analyse(state.settings(), watch)


def _data_choice() -> None:
    settings, own = state.settings(), state.own_data()
    titles = {name: entry.title for name, entry in CATALOGUE.items()}
    if own is not None or settings.data == OWN_DATA:
        titles[OWN_DATA] = f"Your data: {own.name if own else 'not loaded yet'}"
    st.selectbox(
        "Data set",
        titles,
        format_func=titles.__getitem__,
        help="Load your own prices or expression data on the Data page.",
        **state.mirror("data", settings.data, state.workspace().switch_to),
    )
    if settings.data == AS_IN_THE_PAPER.data:
        basis = (settings.preparation, settings.center)
        active = next((name for name, it in PRESETS.items() if (it.preparation, it.center) == basis), "")
        st.segmented_control(
            "Preset",
            list(PRESETS),
            label_visibility="collapsed",
            width="stretch",
            **state.mirror("preset", active or None, lambda name: state.restore(PRESETS[name or active])),
        )


def _size_sliders(problem: Problem) -> None:
    settings, noun, d = state.settings(), problem.data.noun, problem.data.shape[1]
    _slider(
        "k",
        "Components, k",
        list(range(1, problem.solver.rank() + 1)),
        f"How many separate patterns to look for. They share one list of {noun}s.",
    )
    _slider(
        "sparsity",
        f"{noun.title()}s to keep, ŝ",
        [min(size, d) for size in SIZES if size >= settings.k],
        f"The length of the list. More {noun}s explain more, and are harder to read.",
    )


def _stage_controls(problem: Problem) -> None:
    settings = state.settings()
    options = problem.options(settings)
    _slider(
        "rho_factor",
        "Sparsity penalty, ρ",
        FACTORS,
        "How hard the relax stage pushes small loadings to zero. Too little leaves noise in the start; too "
        f"much wipes out the signal. Now ρ = {options.rho:.3g}.",
    )
    _slider(
        "beta_factor",
        "Stiffness, β",
        FACTORS,
        f"A stiffer relax stage takes smaller, steadier steps. Now β = {options.beta:.3g}.",
    )
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.toggle(
            "Polish",
            help="A third stage, not in the paper: restarts and swaps that look for a better selection.",
            **state.bound("polish"),
        )
        st.button(
            "Reset ρ, β",
            on_click=lambda: state.update(rho_factor=1.0, beta_factor=1.0),
            disabled=settings.rho_factor == settings.beta_factor == 1,
        )


def _slider(name: str, label: str, positions: list[int] | list[float], help: str) -> None:
    """A link or a suggestion may ask for a value between the usual `positions`."""
    stops = sorted({*positions, state.settings().get(name)})
    if len(stops) == 1:
        st.caption(f"{escape(label)}: {stops[0]}, the only choice for this data.")
    else:
        shown = multiple_of_auto if name.endswith("factor") else str
        st.select_slider(label, stops, format_func=shown, help=help, **state.bound(name))


def _more_options() -> None:
    settings = state.settings()
    covariance, correlation, ranks = MATRICES
    matrix = ranks if settings.estimator == "kendall" else correlation if settings.scale else covariance
    st.radio(
        "Analyse the",
        MATRICES,
        help="Covariance favours what varies most. Correlation gives every column the same weight. "
        "Rank correlation also withstands outliers, and takes longer.",
        **state.mirror("matrix", matrix, lambda chosen: state.update(**MATRICES[chosen])),
    )
    st.checkbox(
        "Subtract the means",
        help="The paper's stock analysis does not.",
        disabled=matrix == ranks,
        **state.bound("center"),
    )
    st.radio(
        "Automatic ρ follows",
        RHO_RULES,
        format_func=RHO_RULES.__getitem__,
        help="This level of noise, times √(log d/n). The eigenvalue gives the paper's Table 2.",
        **state.bound("rho_rule"),
    )
    for stage, symbol, scale in (("relax", "ν₁", "ŝ·√(log d/n)"), ("tighten", "ν₂", "√(ŝ·log d/n)")):
        name = f"{stage}_threshold"
        stops = sorted({1e-4, 1e-3, 1e-2, 0.1, 1.0, settings.get(name) or 1.0})
        st.selectbox(
            f"Stop the {stage} stage at, {symbol}",
            [0.0, *stops],
            format_func=lambda threshold: f"{threshold:g}" if threshold else "automatic",
            help=f"The paper's rule: stop at the first step shorter than {symbol}·{scale}. Larger is sooner.",
            **state.mirror(name, settings.get(name) or 0.0, _threshold_store(name)),
        )


def _threshold_store(name: str) -> Callable[[float], None]:
    return lambda threshold: state.update(**{name: threshold or None})
