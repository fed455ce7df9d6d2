"""The lesson's own sidebar. Its setting lives in the session, apart from the analysis pages' settings."""

from typing import Any, NamedTuple

import streamlit as st

from tighten.basin.lesson import PRESETS, Setting

from ...session.state import mirror
from ...widgets.slot import Slot
from ...widgets.text import multiple_of_auto


class Knob(NamedTuple):
    label: str
    values: tuple[float, ...]
    help: str


SETTING = Slot("basin_setting", Setting)
FACTORS = tuple(2.0**power for power in range(-5, 6))
KNOBS = {
    "n": Knob(
        "Samples, n",
        (20, 30, 50, 75, 100, 150, 200, 300, 600, 1000, 2000, 5000),
        "Fewer samples make the covariance noisier, and the truth harder to see.",
    ),
    "d": Knob(
        "Variables, d",
        (50, 75, 100, 150, 200, 300, 400, 500),
        "More variables give the truth more places to hide, and slow the relax stage.",
    ),
    "true_sparsity": Knob(
        "Variables that matter, s*",
        (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 40),
        "The truth uses only these. Spread over more of them, it stands out less in each.",
    ),
    "gap": Knob(
        "Signal strength, the eigengap",
        (0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 4.0, 7.0, 15.0, 30.0, 100.0),
        "How much more variance each true direction has than the noise, whose variance is 1.",
    ),
    "sparsity": Knob(
        "Variables to keep, ŝ",
        (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 40, 50, 75, 100),
        "How many tighten keeps at each step. Below s* it must drop true ones; far above, it lets in noise.",
    ),
    "rho_factor": Knob(
        "Sparsity penalty, ρ",
        FACTORS,
        "A multiple of the automatic value. Too little leaves relax near PCA; too much drowns the signal.",
    ),
    "beta_factor": Knob(
        "Stiffness, β",
        FACTORS,
        "A multiple of the automatic value, which follows ρ. More makes each relax step shorter.",
    ),
    "k": Knob("Components, k", (1, 2, 3, 4, 5), "How many true directions there are to find."),
}


def setting_from_sidebar() -> Setting:
    chosen = SETTING.get()

    def store(**changes: Any) -> None:
        SETTING.set(SETTING.get().changed(**changes))

    def tied(name: str) -> dict[str, Any]:
        return mirror(f"basin_{name}", getattr(chosen, name), lambda value: store(**{name: value}))

    def load(preset: str | None) -> None:
        if preset:
            store(**vars(PRESETS[preset]))

    # Another seed is another sample of the same example.
    example = next((name for name, preset in PRESETS.items() if preset == chosen.changed(seed=0)), None)
    with st.sidebar.container(gap="xsmall"):
        st.selectbox(
            "Example",
            PRESETS,
            index=None,
            placeholder="Your own",
            help="Sets every control below. The data are simulated, so the truth is known.",
            **mirror("basin_example", example, load),
        )
        st.number_input("Seed", 0, 999_999, help="Draws another truth and another sample.", **tied("seed"))
        for name, knob in KNOBS.items():
            shown = multiple_of_auto if knob.values is FACTORS else "{:,g}".format
            st.select_slider(knob.label, knob.values, format_func=shown, help=knob.help, **tied(name))
        st.toggle(
            "Uneven noise",
            help="Spreads the noise's variances between 0.5 and 1, as in the paper's Figure 2.",
            **tied("uneven_noise"),
        )
    setting = chosen.feasible()
    if setting != chosen:
        st.info(
            f"s\\* and ŝ must lie between k and d, so this uses s\\* = {setting.true_sparsity} "
            f"and ŝ = {setting.sparsity}."
        )
    return setting
