"""Start with `streamlit run app.py`."""

from tighten.base.start_up import lasting_imports

with lasting_imports():
    from tighten.pages.shell.frame import run

run()
