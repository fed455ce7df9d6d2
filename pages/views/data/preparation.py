"""The steps of preparation that fit the data, as controls."""

from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from tighten.datasets.dataset import Dataset, Domain, is_dated, sample_ids, sample_noun
from tighten.datasets.preparation.returns import frequencies
from tighten.datasets.preparation.steps import Preparation

from ...session import state

SIZES = [10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000]
MOST_OFFERED = 20_000


class Controls:
    """Each control shows its step as it is taken, and a step put back to its default is forgotten."""

    def __init__(self, data: Dataset) -> None:
        self.data = data
        self.steps = state.settings().preparation.resolved(data)

    def draw(self) -> None:
        if self.data.domain is Domain.STOCKS:
            self._returns()
        else:
            self._expression()
        if is_dated(self.data):
            self._window()
        self._columns()
        self._exclusions()
        st.button(
            "Reset the preparation",
            on_click=lambda: state.update(preparation=Preparation()),
            disabled=state.settings().preparation == Preparation(),
        )

    def _store(self, name: str, value: Any) -> None:
        value = str(value) if isinstance(value, date) else value
        usual = getattr(Preparation().resolved(self.data), name)
        state.update(**{name: None if value == usual else value})

    def _bound(self, name: str) -> dict[str, Any]:
        return state.mirror(name, getattr(self.steps, name), partial(self._store, name))

    def _returns(self) -> None:
        st.toggle(
            "Log returns",
            help="On: log(1 + r), which adds up over time. Off: simple returns, or returns as written.",
            **self._bound("log_returns"),
        )
        st.toggle(
            "Set suspected splits aside",
            help="A split looks like a crash in unadjusted prices, and one such day can make a component. "
            "This sets every log return beyond ±0.35 to 0, real crashes included.",
            **self._bound("set_aside_splits"),
        )
        st.toggle(
            "Remove the market",
            help="Takes out what all stocks do together, so that sectors stand out.",
            **self._bound("remove_market"),
        )
        if len(offered := frequencies(self.data)) > 1:
            st.segmented_control(
                "Returns",
                offered,
                format_func=lambda name: (name or "as read").capitalize(),
                required=True,
                help="Longer periods compound the shorter ones: less noise, fewer observations.",
                **self._bound("frequency"),
            )

    def _expression(self) -> None:
        if self.data.kind != "other":
            st.toggle(
                "Normalise library sizes",
                help="For counts: scales every sample to the same total, so that depth is not a component.",
                **self._bound("normalise"),
            )
        st.toggle(
            "Take logarithms",
            help="For counts and raw intensities: without it, the largest values decide everything. "
            "Leave it off if the values are on a log scale already.",
            **self._bound("log"),
        )

    def _window(self) -> None:
        dates = self.data.samples.index
        first, last = dates[0].date(), dates[-1].date()
        for name, label in (("start", "First date"), ("end", "Last date")):
            day = min(max(date.fromisoformat(getattr(self.steps, name)), first), last)
            st.date_input(
                label,
                min_value=first,
                max_value=last,
                **state.mirror(name, day, partial(self._store, name)),
            )

    def _columns(self) -> None:
        noun, d = self.data.noun, self.data.shape[1]
        st.slider(
            "Coverage needed",
            0.0,
            1.0,
            step=0.05,
            format="percent",
            help=f"A {noun} with fewer of its values than this is left out. Lower keeps more {noun}s and "
            "fills more gaps.",
            **self._bound("min_coverage"),
        )
        sizes = sorted({size for size in SIZES if size < d} | {d, self.steps.top_variable or d})
        if len(sizes) > 1:
            st.select_slider(
                f"Most variable {noun}s",
                sizes,
                format_func=lambda size: "all" if size == d else f"{size:,}",
                help=f"Analyse only the {noun}s that vary most. Fewer is faster.",
                **self._bound("top_variable"),
            )

    def _exclusions(self) -> None:
        excluded, noun = self.steps.exclude, sample_noun(self.data)
        st.multiselect(
            f"Exclude {noun}s",
            list(dict.fromkeys([*sample_ids(self.data)[:MOST_OFFERED], *excluded])),
            accept_new_options=self.data.shape[0] > MOST_OFFERED,
            select_all=False,
            placeholder="None",
            help=f"Leaves these {noun}s out of the analysis. Type to search.",
            **state.mirror("exclude", list(excluded), lambda ids: state.update(exclude=tuple(ids))),
        )
