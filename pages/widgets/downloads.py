"""Buttons that build their file only when clicked."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from ..export.spreadsheets import to_csv


def download_button(label: str, file_name: str, build: Callable[[], bytes], help: str | None = None) -> None:
    st.download_button(
        label, build, file_name, key=file_name, help=help, on_click="ignore", icon=":material/download:"
    )


def csv_button(table: pd.DataFrame, name: str, label: str = "CSV") -> None:
    """`name` is the file's, without its ending."""
    download_button(label, f"{name}.csv", lambda: to_csv(table))
