"""Start with `streamlit run app.py`."""

from tighten.pages.shell.frame import run

run()
