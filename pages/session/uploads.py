"""An uploader that hands its files over once, and keeps none of them."""

from typing import Any

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from tighten.datasets.readers import File

from ..widgets.slot import Slot

BATCHES = Slot("upload_batches", dict[str, int])


def uploaded(label: str, name: str, **options: Any) -> list[File]:
    """The files that have just arrived. Rerun once they are dealt with, to show an empty uploader again.

    `name` tells this uploader from the others, and `options` go to Streamlit.
    """
    batches = BATCHES.get()
    arrived = st.file_uploader(label, key=f"{name} {batches.get(name, 0)}", **options)
    if not arrived:
        return []
    batches[name] = batches.get(name, 0) + 1
    uploads = arrived if isinstance(arrived, list) else [arrived]
    # Streamlit would hold every upload until the session ends.
    if context := get_script_run_ctx():
        manager: Any = context.uploaded_file_mgr  # its protocol leaves out remove_file
        for upload in uploads:
            manager.remove_file(context.session_id, upload.file_id)
    return [File(upload.name, upload.getvalue()) for upload in uploads]
