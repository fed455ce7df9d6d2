"""The top of a file with each column's role over it, and the other guesses, for files read or refused."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, get_args

import streamlit as st

from tighten.datasets.dataset import Kind
from tighten.datasets.readers import Choice, Hints, Preview, attempt
from tighten.datasets.readers.base.reading import Orientation, Role, Verdict

from ..session import loading, state
from ..widgets.slot import Slot
from ..widgets.text import escape

Reread = Callable[..., None]  # takes the hints that change, as keywords

ROLE_NAMES: dict[Role, str] = {
    "values": "Values",
    "annotation": "Annotation",
    "ignored": "Left out",
    "id": "Id",
    "date": "Date",
    "ticker": "Ticker, 2nd id",
}
SINGLE_ROLES = ("id", "date", "ticker")
SHOWN_COLUMNS, MAX_SHOWN = 5, 15
MAX_LETTERS, KEPT_LETTERS = 15, 7  # an Ensembl id fits whole
COLUMN_WIDTH, CHOICE_WIDTH = 174, 215
UNDECIDED = Verdict("values", "reading stopped before this column was judged")
# Changing a hint takes back those that were given for the reading before, as they may no longer apply.
OUTDATED_BY = {
    "table": ("header_row", "orientation", "roles", "value_column", "kind", "percent", "day_first"),
    "header_row": ("roles", "value_column"),
    "orientation": ("value_column",),
    "value_column": ("kind", "percent"),
    "kind": ("percent",),
}
# A refusal may come before these are guessed, and be for want of them.
BASIC_CHOICES = {
    "kind": Choice("The values are", None, {kind: kind for kind in get_args(Kind)}),
    "orientation": Choice("The table has", None, {way: way for way in get_args(Orientation)}),
    "decimal": Choice("Decimal mark", None, {".": "point (1,234.5)", ",": "comma (1.234,5)"}),
}
# By the identity of the refused request, so that the files are read once and not kept here.
ATTEMPT = Slot[tuple[int, Preview | None, Mapping[str, Choice]]]("attempt", lambda: (0, None, {}))


def second_try(request: loading.Request) -> None:
    """A wrong guess can be why a file was refused, so every guess can be changed for another try."""
    hints = request.inputs.hints
    identity = hash(
        (tuple((file.name, file.size) for file in request.inputs.files), repr(hints), id(request))
    )
    if ATTEMPT.get()[0] != identity:
        journal = attempt(request.inputs.files, hints)
        ATTEMPT.set((identity, journal.preview, journal.choices))
    _, preview, choices = ATTEMPT.get()

    def reread(**changes: Any) -> None:
        if failure := loading.failure():
            loading.ask(failure.request.with_hints(**changes))

    basic = {name: Choice(it.label, getattr(hints, name), it.options) for name, it in BASIC_CHOICES.items()}
    with st.expander("Say what the file holds, and try again", expanded=preview is not None):
        show_choices({**basic, **choices}, reread, "refused hint")
        if preview:
            show_roles(preview, hints, reread, "refused role")


def show_choices(choices: Mapping[str, Choice], reread: Reread, key: str) -> None:
    def change(hint: str, value: Any) -> None:
        reread(**{hint: value}, **dict.fromkeys(OUTDATED_BY.get(hint, ())))

    with st.container(horizontal=True):
        for hint, choice in choices.items():
            st.selectbox(
                escape(choice.label),
                list(choice.options),
                format_func=choice.options.__getitem__,
                placeholder="Guess",
                width=CHOICE_WIDTH,
                **state.mirror(f"{key} {hint}", choice.chosen, partial(change, hint)),
            )


def show_roles(preview: Preview, hints: Hints, reread: Reread, key: str) -> None:
    given, headings = dict(hints.roles or {}), preview.headings

    def change(heading: str, role: Role) -> None:
        others = {name: other for name, other in given.items() if other != role or role not in SINGLE_ROLES}
        reread(roles={**others, heading: role})

    shown = _telling_columns(preview)
    st.caption(f"The top of {escape(preview.file)}. Each column's role stands over it, and can be changed.")
    if len(shown) < len(headings):
        others = [heading for column, heading in enumerate(headings) if column not in shown]
        label = f"{len(shown)} of {len(headings):,} columns are shown. Show others:"
        added = st.multiselect(
            label, list(dict.fromkeys(others)), placeholder="Type a heading", key=f"{key}s"
        )
        shown = sorted({*shown, *map(headings.index, added)})
    with st.container(horizontal=True, gap="xsmall"):
        for column in shown:
            heading = headings[column]
            verdict = preview.verdicts.get(heading, UNDECIDED)
            with st.container(width=COLUMN_WIDTH, border=True, gap="xsmall"):
                st.selectbox(
                    f"Role of {escape(heading)}",
                    list(ROLE_NAMES),
                    format_func=ROLE_NAMES.__getitem__,
                    label_visibility="collapsed",
                    **state.mirror(
                        f"{key} {column}", given.get(heading, verdict.role), partial(change, heading)
                    ),
                )
                mark = ":orange[:material/warning:] " if verdict.is_doubtful else ""
                reason = f"{escape(heading)}: {escape(verdict.evidence)}."
                st.markdown(f"{mark}**{escape(_cut(heading))}**", help=reason)
                st.text("\n".join(_cut(row[column]) or "·" for row in preview.rows))


def _telling_columns(preview: Preview) -> list[int]:
    """All of a narrow table. Of a wide one the first, those in doubt, and one for each other verdict."""
    verdicts = [preview.verdicts.get(heading, UNDECIDED) for heading in preview.headings]
    if len(verdicts) <= MAX_SHOWN:
        return list(range(len(verdicts)))
    doubtful = [column for column, verdict in enumerate(verdicts) if verdict.is_doubtful]
    unlike = {verdict: column for column, verdict in enumerate(verdicts)}.values()
    return sorted(list(dict.fromkeys([*range(SHOWN_COLUMNS - 1), *doubtful, *unlike]))[:MAX_SHOWN])


def _cut(text: str) -> str:
    """Shortened in the middle, as ids and paths often differ only at their ends."""
    return text if len(text) <= MAX_LETTERS else f"{text[:KEPT_LETTERS]}…{text[-KEPT_LETTERS:]}"
