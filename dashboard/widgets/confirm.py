"""A button that asks before it does what cannot be undone."""

from collections.abc import Callable
from typing import Any

import streamlit as st


def confirmed_button(label: str, consequence: str, act: Callable[[], None], **options: Any) -> None:
    @st.dialog(label)
    def ask() -> None:
        st.markdown(consequence)
        if st.button(f"Yes, {label.lower()}", type="primary"):
            act()
            st.rerun()

    if st.button(label, **options):
        ask()
