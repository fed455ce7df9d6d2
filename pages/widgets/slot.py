"""Streamlit's session state, with a name and a type for everything that is kept in it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import streamlit as st

Value = TypeVar("Value")


@dataclass(frozen=True)
class Slot(Generic[Value]):
    """One value for each visitor, made by `initial` when it is first asked for."""

    key: str
    initial: Callable[[], Value]

    def get(self) -> Value:
        if self.key not in st.session_state:
            self.set(self.initial())
        value: Value = st.session_state[self.key]
        return value

    def set(self, value: Value) -> None:
        st.session_state[self.key] = value
