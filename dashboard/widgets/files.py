"""Files in and out of the browser."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st

from itt_core.readers import Upload


def take_files(label: str, hint: str, many: bool = False) -> tuple[Upload, ...]:
    """Newly uploaded files, given once. The box is then emptied, ready for others."""
    turn = f"{label} uploads"
    key = f"{label} {st.session_state.setdefault(turn, 0)}"
    sent: Any = st.file_uploader(label, help=hint, accept_multiple_files=many, key=key)
    if not sent:
        return ()
    st.session_state[turn] += 1
    return tuple(Upload(each.name, each.getvalue()) for each in (sent if many else [sent]))


def download(
    label: str, make: Callable[[], bytes], name: str, media_type: str = "text/csv", **options: Any
) -> None:
    """The file is made only when asked for."""
    file_name = re.sub(r"[^\w.]+", "-", name).strip("-.")
    options = {"icon": ":material/download:", "on_click": "ignore", **options}
    st.download_button(label, make, file_name, media_type, **options)
