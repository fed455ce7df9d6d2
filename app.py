"""Start with `streamlit run app.py`."""

from tighten.pages.widgets.shell import run

run()
