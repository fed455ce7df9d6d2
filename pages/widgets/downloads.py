"""Buttons that build their file only when clicked."""

import pandas as pd
import streamlit as st

from tighten.datasets.export.spreadsheets import to_csv


def csv_button(table: pd.DataFrame, name: str, label: str = "CSV") -> None:
    """`name` is the file's, without its ending."""
    st.download_button(
        label,
        lambda: to_csv(table),
        f"{name}.csv",
        "text/csv",
        key=f"{name}.csv",
        on_click="ignore",
        icon=":material/download:",
    )
